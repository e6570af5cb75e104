//! Positions, which JMA writes in ISO 6709: `+3135.55+13039.40+1117/`.

use compact_str::format_compact;
use serde::{Deserialize, Serialize, Serializer};

use super::Str;
use super::values::Quantity;

/// The place of a volcano or a crater, or only a `condition` if that is unknown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Coordinate {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latitude: Option<Angle>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longitude: Option<Angle>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geodetic_system: Option<Str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<Str>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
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
        let mut numbers = signed_numbers(text.strip_suffix('/').unwrap_or(text));
        let latitude = LATITUDE.angle(numbers.next()?)?;
        let longitude = LONGITUDE.angle(numbers.next()?)?;
        let height = match numbers.next() {
            Some(height) => Some(metres(height)?),
            None => None,
        };
        numbers.next().is_none().then(|| Self {
            latitude: Some(latitude),
            longitude: Some(longitude),
            height,
            ..Self::default()
        })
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
    let points = text.split('/').map(str::trim_ascii).filter(|point| !point.is_empty());
    let parse = |point| {
        let mut numbers = signed_numbers(point);
        let latitude = LATITUDE.degrees(numbers.next()?)?;
        let longitude = LONGITUDE.degrees(numbers.next()?)?;
        numbers.next().is_none().then_some(Point { latitude, longitude })
    };
    points.map(parse).collect::<Option<Vec<_>>>().filter(|points| !points.is_empty())
}

/// Splits before each sign.
fn signed_numbers(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let sign = text.bytes().skip(1).position(|byte| byte == b'+' || byte == b'-');
        let (number, rest) = text.split_at(sign.map_or(text.len(), |at| at + 1));
        text = rest;
        (!number.is_empty()).then_some(number)
    })
}

/// The sign (true if negative), and digits with at most one point among them.
fn split_sign(number: &str) -> Option<(bool, &str)> {
    let digits = number.strip_prefix(['+', '-'])?;
    let points = digits.bytes().filter(|&byte| byte == b'.').count();
    let well_formed = digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    (well_formed && points <= 1).then_some((number.starts_with('-'), digits))
}

fn metres(number: &str) -> Option<Quantity> {
    split_sign(number)?;
    let value = number.parse::<f64>().ok().filter(|metres| metres.abs() < 100_000.0)?;
    Some(Quantity {
        ref_id: None,
        r#type: Some("高さ".into()),
        unit: Some("m".into()),
        // Adding zero turns -0 into 0.
        value: Some(format_compact!("{}", value + 0.0)),
        condition: None,
    })
}

#[derive(Clone, Copy)]
struct Axis {
    degree_digits: usize,
    limit: f64,
    /// Positive, then negative.
    hemispheres: [char; 2],
}

const LATITUDE: Axis = Axis { degree_digits: 2, limit: 90.0, hemispheres: ['N', 'S'] };
const LONGITUDE: Axis = Axis { degree_digits: 3, limit: 180.0, hemispheres: ['E', 'W'] };

impl Axis {
    /// Whole degrees and minutes if the number has two more digits than degrees need.
    fn split_minutes(self, digits: &str) -> Option<(&str, &str)> {
        let whole = digits.bytes().take_while(u8::is_ascii_digit).count();
        (whole == self.degree_digits + 2).then(|| digits.split_at(self.degree_digits))
    }

    fn degrees(self, number: &str) -> Option<f64> {
        let (negative, digits) = split_sign(number)?;
        let degrees: f64 = match self.split_minutes(digits) {
            Some((degrees, minutes)) => {
                let minutes = minutes.parse::<f64>().ok().filter(|&minutes| minutes < 60.0)?;
                degrees.parse::<f64>().ok()? + minutes / 60.0
            }
            None => digits.parse().ok()?,
        };
        (degrees <= self.limit).then_some(if negative { -degrees } else { degrees })
    }

    fn angle(self, number: &str) -> Option<Angle> {
        let value = self.degrees(number)?;
        let (negative, digits) = split_sign(number)?;
        let hemisphere = self.hemispheres[usize::from(negative)];
        let text = match self.split_minutes(digits) {
            Some((degrees, minutes)) => format_compact!("{degrees}˚{minutes}'{hemisphere}"),
            None => format_compact!("{digits}˚{hemisphere}"),
        };
        Some(Angle { text, value: format_compact!("{value:.4}") })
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
        enum Number {
            Whole(i16),
            Fraction(f64),
        }
        let number = |degrees: f64| match degrees as i16 {
            whole if f64::from(whole) == degrees => Number::Whole(whole),
            _ => Number::Fraction(degrees),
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
