//! The layout that a fixture asks for, as settings of the two builders.

use kiwic_parcels::Pin;

use super::file::{FixtureFile, Parcel};
use super::mistake::{Checked, Mistake, require};
use super::plan::Plan;

#[derive(Clone, Debug, Default)]
pub(super) struct Pins {
    pub parcels: Vec<Pin>,
    pub border_meridians: Vec<f64>,
    pub border_parallels: Vec<f64>,
}

impl Pins {
    pub fn new(file: &FixtureFile, plan: &Plan) -> Checked<Self> {
        let mut pins = Self::default();
        for parcel in &file.parcels {
            pins.parcels.push(parcel_pin(parcel, plan)?);
        }
        for border in &file.region_borders {
            let [a, b] = plan.chain(&border.between, 2)?[..] else {
                return Err(Mistake::new(
                    border.between.span(),
                    "a border lies between 2 nodes",
                ));
            };
            let (a, b) = (plan.nodes[&a], plan.nodes[&b]);
            let [lon, lat] = plan.position([0, 1].map(|axis| a[axis].midpoint(b[axis])));
            if (a[0] - b[0]).abs() >= (a[1] - b[1]).abs() {
                pins.border_meridians.push(lon);
            } else {
                pins.border_parallels.push(lat);
            }
        }
        Ok(pins)
    }
}

fn parcel_pin(parcel: &Parcel, plan: &Plan) -> Checked<Pin> {
    match (&parcel.divide, &parcel.integrate) {
        (Some(kind), None) => {
            let message = "the division types are 1, 2 and 3 (KIWI §6.3.1)";
            require((1..=3).contains(&**kind), kind.span(), message)
        }
        (None, Some(size)) => {
            let message = "an integrated parcel has 1 to 8 rows and columns (KIWI §8.1)";
            require(
                size.iter().all(|n| (1..=8).contains(n)),
                size.span(),
                message,
            )
        }
        _ => Err(Mistake::new(
            parcel.at.span(),
            "this parcel needs either `divide` or `integrate`",
        )),
    }?;
    let mut pin = Pin::default();
    pin.at = plan.position(plan.nodes[&plan.one(&parcel.at)?]);
    pin.level = parcel.level;
    pin.divide = parcel.divide.as_deref().copied();
    pin.integrate = parcel.integrate.as_deref().copied();
    Ok(pin)
}
