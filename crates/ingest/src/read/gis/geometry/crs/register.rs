//! The EPSG register with Esri's additions, from the tables in `register/`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::definition::{Datum, Definition, Parameters};
use super::methods::Conversion;
use super::names::fold_name;
use super::shift::{Ellipsoid, Shift, moves};
use super::system::{StatedDatum, System};
use crate::read::gis::values::wording::excerpt;

const SYSTEMS: &str = include_str!("../../../../../register/systems.txt");
const DATUMS: &str = include_str!("../../../../../register/datums.txt");
const WITHDRAWN: &str = include_str!("../../../../../register/withdrawn.txt");

type Cells = [&'static str; 5];

fn rows(table: &'static str) -> impl Iterator<Item = Cells> {
    table.lines().skip(1).map(|line| {
        let mut cells = line.split('|');
        [(); 5].map(|()| cells.next().unwrap_or_default())
    })
}

/// The code of each system in a row, and that of its datum.
fn members(row: Cells) -> impl Iterator<Item = (&'static str, &'static str)> {
    row[4].split(' ').filter_map(|pair| pair.split_once(':'))
}

fn numbers(cell: &str) -> Vec<f64> {
    cell.split(',').flat_map(str::parse).collect()
}

/// A row of the table of datums.
#[derive(Clone, Copy)]
pub(super) struct Registered(Cells);

impl Registered {
    pub(super) fn by_code(code: &str) -> Option<Self> {
        static BY_CODE: LazyLock<FxHashMap<&str, Cells>> =
            LazyLock::new(|| rows(DATUMS).map(|row| (row[0], row)).collect());
        BY_CODE.get(code).copied().map(Self)
    }

    fn by_name(name: &str) -> impl Iterator<Item = Self> {
        static BY_NAME: LazyLock<FxHashMap<&str, Vec<Cells>>> = LazyLock::new(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for row in rows(DATUMS) {
                for name in row[3].split_whitespace() {
                    by_name.entry(name).or_default().push(row);
                }
            }
            by_name
        });
        let namesakes = BY_NAME.get(fold_name(name).as_str());
        namesakes.into_iter().flatten().copied().map(Self)
    }

    pub(super) fn ellipsoid(self) -> Ellipsoid {
        let axes = numbers(self.0[1]);
        Ellipsoid {
            major: axes[0],
            minor: axes[1],
        }
    }

    pub(super) fn shifts(self) -> Vec<Shift> {
        let shift = |text: &str| {
            let (area, movement) = text.split_once(':')?;
            Some(Shift::new(
                numbers(area).try_into().ok()?,
                &numbers(movement),
            ))
        };
        self.0[4].split(' ').filter_map(shift).collect()
    }
}

/// The row of a system and its datum. The shortcut spares most builds the index.
fn find(code: &str) -> Option<(Cells, Registered)> {
    static BY_CODE: LazyLock<FxHashMap<&str, (Cells, &str)>> = LazyLock::new(|| {
        let entries = |row| members(row).map(move |(code, datum)| (code, (row, datum)));
        rows(SYSTEMS).flat_map(entries).collect()
    });
    let (row, datum) = match code {
        "4326" => (["", "1", "", "", ""], "6326"),
        _ => *BY_CODE.get(code)?,
    };
    Some((row, Registered::by_code(datum)?))
}

fn conversion(row: Cells) -> Option<Conversion> {
    let values = row[3].split(',').map(|value| value.parse().ok());
    (!row[0].is_empty()).then(|| Conversion::from_columns(row[0], values))
}

pub(super) fn system(code: &str) -> Option<System> {
    let (row, datum) = find(code)?;
    Some(System {
        datum: StatedDatum {
            name: format!("EPSG:{code}"),
            code: Some(datum.0[0].into()),
            systems: Vec::new(),
            ellipsoid: datum.ellipsoid(),
            shift: None,
        },
        prime_meridian: datum.0[2].parse().ok()?,
        unit: row[1].parse().ok()?,
        axes: Some(match row[2] {
            "sw" => "swu",
            "ws" => "wsu",
            "wn" => "wnu",
            _ => "enu",
        }),
        conversion: conversion(row),
        ambiguity: rows(WITHDRAWN).find(|row| row[0] == code).map(|row| {
            let successor = row[1];
            format!("EPSG:{code} is used, though withdrawn for EPSG:{successor}, which differs")
        }),
    })
}

/// Completes a system with its datum's shifts.
pub(super) fn define(system: &System) -> Result<Definition, String> {
    let corrected = corrected(system);
    let system = corrected.as_ref().unwrap_or(system);
    let ellipsoid = system.datum.ellipsoid;
    if !(system.unit > 0.0 && ellipsoid.major >= ellipsoid.minor && ellipsoid.minor > 0.0) {
        return Err("its unit or its ellipsoid has no size".into());
    }
    let mut parameters = Parameters::parse("+proj=longlat");
    parameters.set("a", ellipsoid.major);
    parameters.set("b", ellipsoid.minor);
    parameters.set("pm", system.prime_meridian);
    if let Some(conversion) = &system.conversion {
        parameters.set("to_meter", system.unit);
        parameters.set_all(&conversion.parameters(ellipsoid, system.axes)?);
    }
    let is_in_degrees = system.conversion.is_some() || (system.unit - 1.0).abs() < 1e-6;
    Ok(Definition {
        parameters,
        angle_unit: if is_in_degrees { 1.0 } else { system.unit },
        ellipsoid,
        datum: datum_of(system),
        ambiguity: system.ambiguity.clone(),
    })
}

/// The registered datums that a stated one may be.
fn candidates(stated: &StatedDatum) -> Vec<Registered> {
    /// Files round an ellipsoid, or take another of its variants. A wrong one is further off.
    const METRES: f64 = 100.0;
    let fits = |datum: &Registered| datum.ellipsoid().is_within(METRES, stated.ellipsoid);
    let by_code = stated.code.as_deref().and_then(Registered::by_code);
    let mut found = Vec::from_iter(by_code.filter(fits));
    if found.is_empty() {
        // Namesakes may serve different lands, as Hermannskogel does Austria and the Balkans.
        found.extend(Registered::by_name(&stated.name).filter(fits));
    }
    if found.is_empty() {
        let by_system = stated.systems.iter().filter_map(|code| Some(find(code)?.1));
        found.extend(by_system.filter(fits).take(1));
    }
    found
}

/// The successor of a grid that was registered on the wrong datum, as the Balkans' were on MGI.
fn corrected(stated: &System) -> Option<System> {
    let own = stated.conversion.as_ref()?;
    let own_datum = *candidates(&stated.datum).first()?;
    let is_stated = |(row, datum): (Cells, Registered)| {
        own_datum.0[0] == datum.0[0] && conversion(row).is_some_and(|it| it.resembles(own))
    };
    let [code, successor, ..] =
        rows(WITHDRAWN).find(|row| row[2] == "datum" && find(row[0]).is_some_and(is_stated))?;
    let mut system = system(successor)?;
    let has_own_shift = stated.datum.shift.as_deref().is_some_and(moves);
    if has_own_shift && system.prime_meridian == stated.prime_meridian {
        return None;
    }
    (system.unit, system.axes) = (stated.unit, stated.axes);
    system.datum.shift.clone_from(&stated.datum.shift);
    system.ambiguity = Some(format!(
        "EPSG:{code} is withdrawn for its datum, so EPSG:{successor} is used"
    ));
    Some(system)
}

fn datum_of(system: &System) -> Datum {
    let stated = &system.datum;
    let candidates = candidates(stated);
    let is_registered = !candidates.is_empty();
    let shifts = Vec::from_iter(candidates.into_iter().flat_map(Registered::shifts));
    // Some writers put zeros where they know no shift.
    let counts = |own: &&Vec<f64>| shifts.is_empty() || moves(own);
    if let Some(own) = stated.shift.as_ref().filter(counts) {
        return Datum::Shifted(Shift::stated(own, stated.ellipsoid));
    }
    if !shifts.is_empty() {
        return Datum::Shifted(shifts);
    }
    match (!is_registered).then(|| lookalike(system)).flatten() {
        Some(code) => Datum::Unknown(format!(
            "{} (projected like EPSG:{code}; if it is that system, say so in `crs`)",
            excerpt(&stated.name)
        )),
        None if stated.ellipsoid.is_global() => Datum::Shifted(Vec::new()),
        None if is_registered => Datum::WithoutShift,
        None => Datum::Unknown(excerpt(&stated.name)),
    }
}

/// The code of each system with such a projection, and that of its datum.
fn systems_like(own: &Conversion) -> impl Iterator<Item = (&'static str, &'static str)> {
    rows(SYSTEMS)
        .filter(|&row| conversion(row).is_some_and(|other| other.resembles(own)))
        .flat_map(members)
}

/// Whether it is registered, other than by mistake.
pub(super) fn has_grid(own: &Conversion) -> bool {
    systems_like(own).any(|(code, _)| rows(WITHDRAWN).all(|row| row[0] != code))
}

/// A registered system with the same projection and ellipsoid, if all such need a shift.
fn lookalike(system: &System) -> Option<&'static str> {
    let own = system.conversion.as_ref()?;
    let alike: Vec<_> = systems_like(own)
        .filter_map(|(code, datum)| Some((code, Registered::by_code(datum)?)))
        .filter(|(_, datum)| datum.ellipsoid().is_within(1.0, system.datum.ellipsoid))
        .collect();
    let all_shift = alike.iter().all(|(_, datum)| !datum.shifts().is_empty());
    alike.first().filter(|_| all_shift).map(|&(code, _)| code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_of_the_tables_is_read_whole() {
        for (code, _) in rows(SYSTEMS).flat_map(members) {
            assert!(system(code).is_some(), "{code}");
        }
        for datum in rows(DATUMS).map(Registered) {
            assert!(datum.ellipsoid().minor > 6e6, "{}", datum.0[0]);
            assert_eq!(datum.shifts().len(), datum.0[4].matches(':').count());
        }
    }
}
