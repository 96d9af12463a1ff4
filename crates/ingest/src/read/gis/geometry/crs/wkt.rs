//! Well-known text of coordinate systems: version 1 as GDAL and Esri write it, and version 2.

use super::definition::Definition;
use super::methods::{Conversion, Measure};
use super::names::fold_name;
use super::shift::Ellipsoid;
use super::system::{StatedDatum, System, axes, helmert};
use super::wkt_tree::Node;
use super::{proj_string, register};
use crate::read::gis::values::wording::excerpt;

const PROJECTED: &str = "PROJCS PROJCRS PROJECTEDCRS";
const GEOGRAPHIC: &str = "GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS";
const WRAPPERS: &str = "COMPD_CS COMPOUNDCRS BOUNDCRS SOURCECRS COORDINATEMETADATA HVCOORDSYS";
const UNITS: &str = "UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT";

pub(super) fn read(text: &str) -> Result<Definition, String> {
    let not_understood = |cause: &str| format!("{} is not understood: {cause}", excerpt(text));
    let tree = Node::parse(text).ok_or_else(|| not_understood("its brackets do not match"))?;
    let (mut node, mut shift) = (&tree, None);
    while let Some(inner) = node.first_child().filter(|_| node.is(WRAPPERS)) {
        shift = shift.or_else(|| bound_shift(node));
        node = inner;
    }
    // GDAL adds a PROJ string where version 1 has no words for a system.
    let extension = node.all("EXTENSION").find(|it| it.text(0) == "PROJ4");
    if let Some(Ok(definition)) = extension.map(|it| proj_string::read(it.text(1))) {
        return Ok(definition);
    }
    let define = |mut system: System| {
        // Version 1 cannot say all that a code does, such as the variant of a method or its axes.
        if let Some(coded) = code(node).and_then(|code| register::system(&code))
            && let (Some(own), Some(registered)) = (&system.conversion, &coded.conversion)
        {
            let is_same_grid = own.resembles(registered);
            if !is_same_grid || (system.unit / coded.unit - 1.0).abs() > 1e-4 {
                let name = &coded.datum.name;
                (system.ambiguity)
                    .get_or_insert(format!("its text is used, though its code {name} differs"));
            }
            if is_same_grid {
                (system.conversion, system.axes) = (coded.conversion, system.axes.or(coded.axes));
            }
        }
        system.datum.shift = shift.clone().or(system.datum.shift);
        register::define(&system)
    };
    system(node).and_then(define).or_else(|cause| {
        let coded = code(node).and_then(|code| define(register::system(&code)?).ok());
        let mut definition = coded.ok_or_else(|| not_understood(&cause))?;
        (definition.ambiguity).get_or_insert_with(|| format!("its code is used, since {cause}"));
        Ok(definition)
    })
}

fn code(node: &Node) -> Option<String> {
    let is_known = |id: &&Node| ["epsg", "esri"].contains(&fold_name(id.text(0)).as_str());
    Some(node.all("AUTHORITY ID").find(is_known)?.text(1).into())
}

/// The radians, metres or ratio in the unit that a node names.
fn unit(node: &Node) -> Option<f64> {
    node.child(UNITS)?.number(1)
}

/// Version 2 may give the unit with each axis.
fn axis_unit(system: &Node) -> Option<f64> {
    unit(system).or_else(|| unit(system.child("AXIS")?))
}

fn system(node: &Node) -> Result<System, String> {
    let is_projected = node.is(PROJECTED);
    let is_geocentric = node
        .child("CS")
        .is_some_and(|it| fold_name(it.text(0)) == "cartesian");
    let is_geographic =
        node.is(GEOGRAPHIC) && !is_geocentric && node.child("DERIVINGCONVERSION").is_none();
    let base = match node.child(GEOGRAPHIC) {
        Some(base) if is_projected => base,
        _ if is_geographic => node,
        _ => return Err("it is neither a geographic nor a projected system".into()),
    };
    let degrees = axis_unit(base).map_or(1.0, f64::to_degrees);
    let metres = axis_unit(node).unwrap_or(1.0);
    let directions: Vec<_> = node.all("AXIS").map(|axis| axis.text(1)).collect();
    let (conversion, ambiguity) = match is_projected {
        true => likeliest_conversion(node, degrees, metres).map(|(it, doubt)| (Some(it), doubt))?,
        false => (None, None),
    };
    Ok(System {
        datum: datum(node, base).ok_or("it has no datum with an ellipsoid")?,
        prime_meridian: base
            .child("PRIMEM PRIMEMERIDIAN")
            .map_or(0.0, prime_meridian),
        unit: if is_projected { metres } else { degrees },
        axes: directions.first_chunk().map(|&[x, y]| axes(x, y)),
        conversion,
        ambiguity: ambiguity.map(String::from),
    })
}

/// Version 1 asks for the system's unit here, but GDAL and Esri write degrees. Only Paris has
/// systems in another unit.
fn prime_meridian(node: &Node) -> f64 {
    const PARIS_IN_GRADS: f64 = 2.596_921_3;
    let value = node.number(1).unwrap_or(0.0);
    let is_in_grads = (value - PARIS_IN_GRADS).abs() < 1e-3;
    value * unit(node).map_or(if is_in_grads { 0.9 } else { 1.0 }, f64::to_degrees)
}

fn datum(system: &Node, base: &Node) -> Option<StatedDatum> {
    let datum = base.child("DATUM GEODETICDATUM TRF ENSEMBLE")?;
    let shape = datum.child("SPHEROID ELLIPSOID")?;
    let major = shape.number(1)? * unit(shape).unwrap_or(1.0);
    let shift = datum.child("TOWGS84").or(base.child("TOWGS84"));
    Some(StatedDatum {
        name: datum.text(0).into(),
        code: code(datum),
        systems: [base, system].into_iter().filter_map(code).collect(),
        ellipsoid: Ellipsoid::flattened(major, shape.number(2)?),
        shift: shift.map(|it| {
            (0..7)
                .map(|index| it.number(index).unwrap_or(0.0))
                .collect()
        }),
    })
}

/// GDAL 3.6 calls the false origin of a MapInfo file metres, though it is in the file's unit.
fn likeliest_conversion(
    system: &Node,
    degrees: f64,
    metres: f64,
) -> Result<(Conversion, Option<&'static str>), String> {
    let stated = conversion(system, degrees, |own| own.unwrap_or(metres))?;
    let in_axis_unit = conversion(system, degrees, |_| metres)?;
    Ok(match () {
        _ if stated.resembles(&in_axis_unit) || register::has_grid(&stated) => (stated, None),
        _ if register::has_grid(&in_axis_unit) => (
            in_axis_unit,
            Some("its false origin is taken in the unit of its axes, which gives a known grid"),
        ),
        _ => (
            stated,
            Some("its false origin is taken as stated, in another unit than its axes"),
        ),
    })
}

/// An angle without a unit of its own is in `degrees`. `metres` decides that of a length.
fn conversion(
    system: &Node,
    degrees: f64,
    metres: impl Fn(Option<f64>) -> f64,
) -> Result<Conversion, String> {
    let holder = system.child("CONVERSION").unwrap_or(system);
    let method = holder
        .child("METHOD PROJECTION")
        .ok_or("it names no projection")?;
    let mut conversion = Conversion::new(method.text(0));
    // Google's old definitions put spherical Mercator on the ellipsoid, and say so only in the name.
    let name = fold_name(system.text(0));
    let words = ["pseudomercator", "webmercator", "google"];
    if conversion.is_mercator() && words.iter().any(|word| name.contains(word)) {
        conversion = Conversion::new("Popular Visualisation Pseudo Mercator");
    }
    // Esri's notation has no spherical form of this method either.
    if name.contains("usnationalatlasequalarea") {
        conversion = Conversion::new("Lambert Azimuthal Equal Area (Spherical)");
    }
    for parameter in holder.all("PARAMETER") {
        let name = parameter.text(0);
        // GeoTools repeats the sphere that the method has already.
        if conversion.is_on_equator_sphere() && fold_name(name).starts_with("semim") {
            continue;
        }
        let value = parameter.number(1);
        let value = value.ok_or_else(|| format!("its parameter {} is no number", excerpt(name)))?;
        conversion.set(name, value, |measure| match measure {
            Measure::Angle => unit(parameter).map_or(degrees, f64::to_degrees),
            Measure::Length => metres(unit(parameter)),
            Measure::Ratio => unit(parameter).unwrap_or(1.0),
        })?;
    }
    Ok(conversion)
}

/// The shift of a `BOUNDCRS`, if it leads to WGS 84 or its like.
fn bound_shift(bound: &Node) -> Option<Vec<f64>> {
    let target = system(bound.child("TARGETCRS")?.first_child()?).ok()?;
    let way = bound
        .child("ABRIDGEDTRANSFORMATION")
        .filter(|_| target.datum.ellipsoid.is_global())?;
    let parameter = |node: &Node| {
        // The abridged form has no units, and gives the scale as a factor.
        let (name, value) = (node.text(0), node.number(1)?);
        let is_scale = fold_name(name) == "scaledifference";
        Some((
            name.into(),
            if is_scale { (value - 1.0) * 1e6 } else { value },
        ))
    };
    let named: Vec<_> = way.all("PARAMETER").map(parameter).collect::<Option<_>>()?;
    helmert(way.child("METHOD")?.text(0), &named)
}
