//! The image format as its documentation gives it, sharing no code with the core.

use kmps_core::image::Writer;

/// An image taken apart.
#[derive(Clone, Debug, PartialEq)]
pub struct Forgery {
    pub version: u32,
    pub sections: Vec<(u32, Vec<u8>)>,
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap())
}

fn crc32(bytes: &[u8]) -> u32 {
    !bytes.iter().fold(!0, |crc, &byte| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| {
            crc >> 1 ^ ((crc & 1) * 0xEDB8_8320)
        })
    })
}

/// Makes the checksum right.
pub fn seal(image: &mut [u8]) {
    let checksum = crc32(&image[16..]);
    image[12..16].copy_from_slice(&checksum.to_le_bytes());
}

/// A copy on an 8-byte boundary.
pub fn aligned(bytes: &[u8]) -> &'static mut [u8] {
    let words = vec![0_u64; bytes.len().div_ceil(8)].leak();
    let copy = &mut bytemuck::cast_slice_mut(words)[..bytes.len()];
    copy.copy_from_slice(bytes);
    copy
}

pub fn bytes_of(image: &Writer<'_>) -> &'static mut [u8] {
    let bytes = aligned(&vec![0xA5; image.size()]);
    assert_eq!(image.write(bytes), Ok(bytes.len()));
    bytes
}

impl Forgery {
    pub fn of(image: &[u8]) -> Self {
        let (mut sections, mut at) = (Vec::new(), 24);
        while at < image.len() {
            let length = word(image, at + 4) as usize;
            sections.push((word(image, at), image[at + 8..][..length].to_vec()));
            at += 8 + length.next_multiple_of(8);
        }
        let version = word(image, 8);
        Forgery { version, sections }
    }

    pub fn section(&mut self, tag: u32) -> &mut Vec<u8> {
        let place = self.sections.partition_point(|section| section.0 < tag);
        if self.sections.get(place).is_none_or(|found| found.0 != tag) {
            self.sections.insert(place, (tag, Vec::new()));
        }
        &mut self.sections[place].1
    }

    /// Sets one item of a section.
    pub fn set<T: bytemuck::Pod>(&mut self, tag: u32, index: usize, value: T) {
        let bytes = bytemuck::bytes_of(&value);
        self.section(tag)[index * bytes.len()..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn bytes(&self) -> &'static [u8] {
        let mut image = b"\x89KMPS\r\n\x1a".to_vec();
        image.extend(self.version.to_le_bytes());
        image.resize(24, 0);
        for (tag, contents) in &self.sections {
            image.extend(tag.to_le_bytes());
            image.extend((contents.len() as u32).to_le_bytes());
            image.extend(contents);
            image.resize(image.len().next_multiple_of(8), 0);
        }
        let size = image.len() as u64;
        image[16..24].copy_from_slice(&size.to_le_bytes());
        seal(&mut image);
        aligned(&image)
    }
}
