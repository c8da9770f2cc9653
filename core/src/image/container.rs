//! The header, the checksum and the list of sections. Nothing here knows what a section means.

use core::ffi::CStr;

use bytemuck::Pod;

use super::{ALIGNMENT, FORMAT_VERSION};

/// Its first byte is not text, and its last three do not survive a change of line endings.
pub(super) const MAGIC: [u8; 8] = *b"\x89KMPS\r\n\x1a";

/// Set in the tag of a section that a reader may skip if it does not know it.
const OPTIONAL: u32 = 1 << 31;

const HEADER_BYTES: usize = 24;
/// The checksum covers everything from here on.
const CHECKED_FROM: usize = 16;
const SECTION_HEADER_BYTES: usize = 8;

// Firmware has no flash to spare for a table, and a host may check a gigabyte.
#[cfg(target_os = "none")]
type CrcTable = crc::NoTable;
#[cfg(not(target_os = "none"))]
type CrcTable = crc::Table<16>;
static CRC: crc::Crc<u32, CrcTable> = crc::Crc::<u32, CrcTable>::new(&crc::CRC_32_ISO_HDLC);

/// Why an image is refused. Smaller than an `Error`, which keeps the loader small.
pub(super) type Checked<T> = Result<T, &'static CStr>;

pub(super) const INCONSISTENT: &CStr = c"the image is inconsistent";
const UNKNOWN_VERSION: &CStr = c"the image needs a newer kmps";

fn require(holds: bool, cause: &'static CStr) -> Checked<()> {
    if holds { Ok(()) } else { Err(cause) }
}

/// The sections of version 1. The numbers are permanent.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Tag {
    Kind = 0,
    Map = 1,
    Codes = 2,
    SymbolNameEnds = 3,
    SymbolNames = 4,
    ByName = 5,
    Initial = 6,
    Finals = 7,
    FirstArc = 8,
    Symbols = 9,
    Targets = 10,
    Weights = 11,
    Cells = 12,
    Next = 13,
    StateNameEnds = 14,
    StateNames = 15,
    TableHeader = 16,
    Classes = 17,
    TableCells = 18,
    Outputs = 19,
    Records = 20,
    Onward = 21,
    SeedStates = 22,
    SeedWeights = 23,
    /// In place of `Finals` and `Initial`: both, in that order, sharing their zeros.
    Ends = 24,
    WordList = OPTIONAL | 24,
}

impl Tag {
    /// Its place among all tags.
    const fn index(self) -> usize {
        match self {
            Tag::WordList => TAGS,
            _ => self as usize,
        }
    }
}

/// The tags that a reader must know. The one that follows is optional, and holds bytes.
const TAGS: usize = Tag::Ends as usize + 1;
const ALL_TAGS: usize = TAGS + 1;

/// The most bytes that the sections of a table add to their contents.
pub(super) const TABLE_FRAMING: usize =
    (Tag::Ends as usize - Tag::TableHeader as usize) * (SECTION_HEADER_BYTES + ALIGNMENT);

/// The bytes in one item of each section, in the order of the tags.
const ITEM_BYTES: [u8; TAGS] = [
    1, 1, 1, 4, 1, 1, 8, 8, 4, 1, 4, 8, 4, 4, 4, 1, 8, 1, 4, 4, 16, 8, 4, 8, 8,
];

/// The sections of an image that was read, end to end. Each is aligned, and holds whole items.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sections<'a>(&'a [u8]);

impl<'a> Sections<'a> {
    /// Checks the header and checksum of the image at the start of `bytes`, which are aligned.
    #[inline(always)]
    pub(super) fn unwrap(bytes: &'a [u8]) -> Checked<Self> {
        const CUT_SHORT: &CStr = c"the image is cut short";
        require(super::is_image(bytes), c"not a kmps image")?;
        let header = bytes.first_chunk::<HEADER_BYTES>().ok_or(CUT_SHORT)?;
        let [_, _, version, checksum, size, size_high]: [u32; 6] = bytemuck::cast(*header);
        require(version == FORMAT_VERSION, UNKNOWN_VERSION)?;
        let size = usize::try_from(u64::from(size_high) << 32 | u64::from(size));
        let image = size.ok().and_then(|size| bytes.get(..size));
        let image = image.ok_or(CUT_SHORT)?;
        require(
            image.get(CHECKED_FROM..).map(|all| CRC.checksum(all)) == Some(checksum),
            c"wrong checksum in the image",
        )?;
        image.get(HEADER_BYTES..).map(Sections).ok_or(INCONSISTENT)
    }

    /// The same, and checks that the sections are framed as those of a model.
    pub(super) fn read(bytes: &'a [u8]) -> Checked<Self> {
        let sections = Self::unwrap(bytes)?;
        let (mut rest, mut previous) = (sections, None);
        while let Some((tag, contents)) = rest.take() {
            let item = ITEM_BYTES.get(tag as usize).map(|&item| usize::from(item));
            require(item.is_some() || tag & OPTIONAL != 0, UNKNOWN_VERSION)?;
            let is_whole = contents.len() & (item.unwrap_or(1) - 1) == 0;
            require(previous < Some(tag) && is_whole, INCONSISTENT)?;
            previous = Some(tag);
        }
        require(rest.0.is_empty(), INCONSISTENT).map(|()| sections)
    }

    /// Takes the first section, if it is all there.
    pub(super) fn take(&mut self) -> Option<(u32, &'a [u8])> {
        let (header, body) = self.0.split_first_chunk::<SECTION_HEADER_BYTES>()?;
        let [tag, length]: [u32; 2] = bytemuck::cast(*header);
        let (contents, after) = body.split_at_checked(length as usize)?;
        self.0 = after.get(padding(contents.len())..)?;
        Some((tag, contents))
    }

    /// A section's bytes; none if it is absent.
    #[inline(never)]
    pub(super) fn bytes(mut self, wanted: Tag) -> &'a [u8] {
        let mut all = core::iter::from_fn(|| self.take()).take(ALL_TAGS);
        all.find(|&(tag, _)| tag == wanted as u32)
            .map_or(&[], |(_, contents)| contents)
    }

    /// A section as numbers, in place.
    #[inline(never)]
    pub(super) fn get<T: Pod>(self, tag: Tag) -> &'a [T] {
        bytemuck::try_cast_slice(self.bytes(tag)).unwrap_or_default()
    }
}

/// The contents of a section to be written: two parts, end to end.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents<'a> {
    head: &'a [u8],
    tail: &'a [u8],
}

impl<'a> From<&'a [u8]> for Contents<'a> {
    fn from(head: &'a [u8]) -> Self {
        Contents { head, tail: &[] }
    }
}

impl Contents<'_> {
    fn len(&self) -> usize {
        self.head.len() + self.tail.len()
    }
}

/// The sections of an image to be written. Empty ones are left out.
#[derive(Default)]
pub(super) struct Draft<'a>([Contents<'a>; ALL_TAGS]);

impl<'a> Draft<'a> {
    pub(super) fn set<T: Pod>(&mut self, tag: Tag, items: &'a [T]) {
        self.set_joined(tag, items, &[]);
    }

    pub(super) fn set_joined<T: Pod>(&mut self, tag: Tag, head: &'a [T], tail: &'a [T]) {
        let item = ITEM_BYTES.get(tag.index()).map_or(1, |&item| item.into());
        debug_assert!(size_of::<T>().is_multiple_of(item));
        let [head, tail] = [head, tail].map(bytemuck::cast_slice);
        self.0[tag.index()] = Contents { head, tail };
    }

    fn present(&self) -> impl Iterator<Item = (u32, Contents<'a>)> {
        let tags = (0..TAGS as u32).chain([Tag::WordList as u32]);
        tags.zip(self.0).filter(|(_, contents)| contents.len() > 0)
    }

    /// Whether each section's length fits its field.
    pub(super) fn fit(&self) -> bool {
        self.0.iter().all(|all| u32::try_from(all.len()).is_ok())
    }

    /// The size of the image.
    pub(super) fn size(&self) -> usize {
        size(self.present())
    }

    /// Fills `image`, which has exactly [`Draft::size`] bytes.
    pub(super) fn write(&self, image: &mut [u8]) {
        write(self.present(), image);
    }
}

/// The size of an image of these tags and contents.
pub(super) fn size<'s>(sections: impl Iterator<Item = (u32, impl Into<Contents<'s>>)>) -> usize {
    sections.fold(HEADER_BYTES, |size, (_, contents)| {
        let length = contents.into().len();
        size.saturating_add(SECTION_HEADER_BYTES + length + padding(length))
    })
}

/// Fills `image`, which has exactly that size.
pub(super) fn write<'s>(
    sections: impl Iterator<Item = (u32, impl Into<Contents<'s>>)>,
    image: &mut [u8],
) {
    let size = image.len() as u64;
    let mut end = 0;
    let mut put = |bytes: &[u8]| {
        image[end..][..bytes.len()].copy_from_slice(bytes);
        end += bytes.len();
    };
    put(&MAGIC);
    put(&FORMAT_VERSION.to_le_bytes());
    put(&[0; 4]);
    put(&size.to_le_bytes());
    for (tag, contents) in sections {
        let contents = contents.into();
        put(&tag.to_le_bytes());
        put(&(contents.len() as u32).to_le_bytes());
        put(contents.head);
        put(contents.tail);
        put(&[0; ALIGNMENT][..padding(contents.len())]);
    }
    let checksum = CRC.checksum(&image[CHECKED_FROM..]);
    image[CHECKED_FROM - 4..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
}

/// The tag of the first section, with no check of the rest.
pub(super) fn first_tag(image: &[u8]) -> Option<u32> {
    image
        .get(HEADER_BYTES..)?
        .first_chunk()
        .copied()
        .map(u32::from_le_bytes)
}

/// The bytes that follow a section, to align the next.
fn padding(length: usize) -> usize {
    length.wrapping_neg() % ALIGNMENT
}
