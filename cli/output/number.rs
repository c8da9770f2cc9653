//! Numbers as text, fast enough for millions of rows.

use std::io::Write;

/// Significant digits of a real number.
const DIGITS: usize = 12;

pub(super) fn integer(out: &mut Vec<u8>, value: u64) {
    padded(out, value, 1);
}

fn padded(out: &mut Vec<u8>, mut value: u64, width: usize) {
    let mut digits = [b'0'; 20];
    let mut start = digits.len();
    while value > 0 {
        start -= 1;
        digits[start] += (value % 10) as u8;
        value /= 10;
    }
    out.extend_from_slice(&digits[start.min(digits.len() - width)..]);
}

/// As C's `%#.12g`, except that zero is `0` and no number ends in a point.
pub(super) fn real(out: &mut Vec<u8>, value: f64) {
    if value == 0.0 {
        out.push(b'0');
    } else if !value.is_finite() {
        out.extend_from_slice(value.to_string().to_lowercase().as_bytes());
    } else if quickly(out, value).is_none() {
        let scientific = format!("{value:.*e}", DIGITS - 1);
        let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
        // Writing to a `Vec` cannot fail.
        match exponent.parse::<i32>().unwrap_or(0) {
            exponent @ -4..12 => write!(out, "{value:.*}", (DIGITS as i32 - 1 - exponent) as usize),
            exponent => write!(out, "{mantissa}e{exponent:+03}"),
        }
        .ok();
    }
}

/// Integer arithmetic for the usual sizes. It declines where rounding could go either way.
fn quickly(out: &mut Vec<u8>, value: f64) -> Option<()> {
    let size = Some(value.abs()).filter(|size| (1.0..1e9).contains(size))?;
    let decimals = DIGITS - 1 - (size as u64).ilog10() as usize;
    let unit = 10u64.pow(decimals as u32);
    let scaled = size * unit as f64 + 0.5;
    let rounded = scaled as u64;
    if !(0.001..0.999).contains(&(scaled - rounded as f64)) || rounded >= 10u64.pow(DIGITS as u32) {
        return None;
    }
    if value < 0.0 {
        out.push(b'-');
    }
    integer(out, rounded / unit);
    out.push(b'.');
    padded(out, rounded % unit, decimals);
    Some(())
}

#[cfg(test)]
mod tests {
    fn real(value: f64) -> String {
        let mut out = Vec::new();
        super::real(&mut out, value);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn reals_have_twelve_digits() {
        assert_eq!(real(-0.5), "-0.500000000000");
        assert_eq!(real(-9.999_999_999_999_9), "-10.0000000000");
        assert_eq!(real(1.5e-7), "1.50000000000e-07");
        assert_eq!(real(f64::NEG_INFINITY), "-inf");
        assert_eq!(real(-0.0), "0");
        for step in 1..20_000 {
            let value = -10.0 - f64::from(step).sqrt() / 2.0;
            assert_eq!(real(value), format!("{value:.10}"));
        }
    }
}
