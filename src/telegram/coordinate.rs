//! Positions, which JMA writes in ISO 6709: `+3135.55+13039.40+1117/`.

use compact_str::{CompactStringExt, format_compact};
use serde::{Deserialize, Serialize, Serializer};

use super::family::*;
use super::values::{Quantity, decimal};

/// The position of a volcano, crater, hypocentre or typhoon. An unknown position has only a `condition`.
#[apply(Json)]
#[derive(Default)]
pub struct Coordinate {
    pub latitude: Option<Angle>,
    pub longitude: Option<Angle>,
    pub height: Option<Quantity>,
    pub geodetic_system: Option<Str>,
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct Angle {
    /// `31˚35.55'N`
    pub text: Str,
    /// `31.5925`
    pub value: Str,
}

/// Degrees north and east. In JSON, `[latitude, longitude]`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(from = "[f64; 2]")]
pub struct Point {
    pub latitude: f64,
    pub longitude: f64,
}

impl Coordinate {
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text;
        let latitude = LATITUDE.angle(Number::take(&mut rest)?)?;
        let longitude = LONGITUDE.angle(Number::take(&mut rest)?)?;
        let height = match rest {
            "" | "/" => None,
            _ => Some(metres(Number::take(&mut rest)?)),
        };
        after_slash(rest)?.is_empty().then(|| Self {
            latitude: Some(latitude),
            longitude: Some(longitude),
            height,
            ..Self::default()
        })
    }

    pub(super) fn read(node: Node) -> Option<Self> {
        node.parsed(("位置", "a position"), Self::parse)
    }

    pub(super) fn unknown() -> Self {
        Self { condition: Some("不明".into()), ..Self::default() }
    }

    pub fn point(&self) -> Option<Point> {
        let degrees = |angle: &Option<Angle>, axis: Axis| {
            angle.as_ref()?.value.parse().ok().filter(|value: &f64| value.abs() <= axis.limit)
        };
        Some(Point {
            latitude: degrees(&self.latitude, LATITUDE)?,
            longitude: degrees(&self.longitude, LONGITUDE)?,
        })
    }
}

/// The points of `+31.6199+130.6600/+31.6198+130.6800/…`.
pub fn parse_polygon(text: &str) -> Option<Vec<Point>> {
    let mut points = Vec::with_capacity(text.len() / "+31.6199+130.6600/".len());
    let mut rest = text.trim_ascii_start();
    while !rest.is_empty() {
        let latitude = LATITUDE.degrees(Number::take(&mut rest)?)?;
        let longitude = LONGITUDE.degrees(Number::take(&mut rest)?)?;
        points.push(Point { latitude, longitude });
        rest = after_slash(rest)?.trim_ascii_start();
    }
    (!points.is_empty()).then_some(points)
}

/// Skips the `/` that ends a position. The last position of a text may lack the `/`.
fn after_slash(text: &str) -> Option<&str> {
    if text.is_empty() { Some(text) } else { text.strip_prefix('/') }
}

/// A signed decimal. Polygons are most of an ash forecast, so their digits are read in one pass.
#[derive(Clone, Copy)]
struct Number<'a> {
    negative: bool,
    /// Without the sign.
    text: &'a str,
    whole_digits: usize,
    /// All the digits as one integer: the value is `digits / scale`. Both are exact in an `f64`, so
    /// the quotient is the `f64` nearest to the decimal.
    digits: u64,
    scale: u64,
}

impl<'a> Number<'a> {
    const MAX_LENGTH: usize = 15;

    fn take(rest: &mut &'a str) -> Option<Self> {
        let negative = rest.starts_with('-');
        let unsigned = rest.strip_prefix(['+', '-'])?;
        let (mut digits, mut scale, mut point, mut length) = (0, 1, None, 0);
        for byte in unsigned.bytes().take(Self::MAX_LENGTH) {
            match byte {
                b'0'..=b'9' => {
                    digits = digits * 10 + u64::from(byte - b'0');
                    scale *= if point.is_some() { 10 } else { 1 };
                }
                b'.' if point.is_none() => point = Some(length),
                _ => break,
            }
            length += 1;
        }
        let text;
        (text, *rest) = unsigned.split_at(length);
        let whole_digits = point.unwrap_or(length);
        (whole_digits > 0).then_some(Self { negative, text, whole_digits, digits, scale })
    }

    fn signed(self, magnitude: f64) -> f64 {
        // Subtracting from zero never gives -0.
        if self.negative { 0.0 - magnitude } else { magnitude }
    }
}

fn metres(number: Number) -> Quantity {
    let value = number.signed(number.digits as f64 / number.scale as f64);
    Quantity {
        ref_id: None,
        r#type: Some("高さ".into()),
        unit: Some("m".into()),
        value: Some(decimal(value)),
        condition: None,
    }
}

#[derive(Clone, Copy)]
struct Axis {
    degree_digits: usize,
    limit: f64,
    /// Positive, then negative.
    hemispheres: [&'static str; 2],
}

const LATITUDE: Axis = Axis { degree_digits: 2, limit: 90.0, hemispheres: ["N", "S"] };
const LONGITUDE: Axis = Axis { degree_digits: 3, limit: 180.0, hemispheres: ["E", "W"] };

impl Axis {
    /// Two extra digits before the point are minutes: `3135.55` is 31° 35.55'.
    fn has_minutes(self, number: Number) -> bool {
        number.whole_digits == self.degree_digits + 2
    }

    fn degrees(self, number: Number) -> Option<f64> {
        let Number { digits, scale, .. } = number;
        let degrees = if self.has_minutes(number) {
            let minutes = Some(digits % (100 * scale)).filter(|&minutes| minutes < 60 * scale)?;
            (digits / (100 * scale)) as f64 + minutes as f64 / (60 * scale) as f64
        } else {
            digits as f64 / scale as f64
        };
        (degrees <= self.limit).then(|| number.signed(degrees))
    }

    fn angle(self, number: Number) -> Option<Angle> {
        let value = self.degrees(number)?;
        let hemisphere = self.hemispheres[usize::from(number.negative)];
        let text = if self.has_minutes(number) {
            let (degrees, minutes) = number.text.split_at(self.degree_digits);
            [degrees, "˚", minutes, "'", hemisphere].concat_compact()
        } else {
            [number.text, "˚", hemisphere].concat_compact()
        };
        let (sign, units) =
            (if value < 0.0 { "-" } else { "" }, (value.abs() * 1e4).round() as u32);
        Some(Angle {
            text,
            value: format_compact!("{sign}{}.{:04}", units / 10_000, units % 10_000),
        })
    }
}

impl From<[f64; 2]> for Point {
    fn from([latitude, longitude]: [f64; 2]) -> Self {
        Self { latitude, longitude }
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// DMDATA writes 131, not 131.0.
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Degrees {
            Whole(i16),
            Fraction(f64),
        }
        let number = |degrees: f64| match degrees as i16 {
            whole if f64::from(whole) == degrees => Degrees::Whole(whole),
            _ => Degrees::Fraction(degrees),
        };
        [number(self.latitude), number(self.longitude)].serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn minutes_become_decimal_degrees() {
        let coordinate = Coordinate::parse("+3135.55+13039.40+1117/").unwrap();
        assert_eq!(
            json!(coordinate),
            json!({
                "latitude": {"text": "31˚35.55'N", "value": "31.5925"},
                "longitude": {"text": "130˚39.40'E", "value": "130.6567"},
                "height": {"type": "高さ", "unit": "m", "value": "1117"},
            })
        );
        assert_eq!(coordinate.point(), Some(Point { latitude: 31.5925, longitude: 130.6567 }));
    }

    #[test]
    fn south_west_and_under_the_sea_are_negative() {
        let coordinate = Coordinate::parse("-2030.00-17515.00-29/").unwrap();
        assert_eq!(coordinate.point(), Some(Point { latitude: -20.5, longitude: -175.25 }));
        assert_eq!(coordinate.latitude.unwrap().text, "20˚30.00'S");
        assert_eq!(coordinate.height.unwrap().value.unwrap(), "-29");
    }

    #[test]
    fn malformed_positions_are_refused() {
        let bad = [
            "/",
            "+3135.55/",
            "3135.55+13039.40/",
            "+3175.00+13039.40/",
            "+9135.55+13039.40/",
            "+313.555+13039.40/",
            "+3135.55+13039.40+/",
            "+3135.55+13039.40+1+2/",
            "+inf+NaN/",
            "+1e1+1e2/",
            "＋３１+130/",
        ];
        for text in bad {
            assert_eq!(Coordinate::parse(text), None, "{text}");
            assert_eq!(parse_polygon(text), None, "{text}");
        }
    }

    #[test]
    fn polygons_are_latitude_first_and_whole_degrees_have_no_fraction() {
        let polygon = parse_polygon("+31.5000+131.0000/\n +31.6199+130.6600/").unwrap();
        assert_eq!(serde_json::to_string(&polygon).unwrap(), "[[31.5,131],[31.6199,130.66]]");
    }
}
