//! PROJJSON, as GeoParquet holds it.

use serde_json::Value;

use super::definition::Definition;
use super::methods::{Conversion, Measure};
use super::names::fold_name;
use super::register;
use super::shift::Ellipsoid;
use super::system::{StatedDatum, System, axes, helmert};
use crate::read::gis::values::wording::excerpt;

pub(super) fn read(text: &str) -> Result<Definition, String> {
    let whole: Value = serde_json::from_str(text)
        .map_err(|cause| format!("its PROJJSON is malformed: {cause}"))?;
    // A bound or compound system holds the horizontal one inside.
    let (mut json, mut shift, mut coded) = (&whole, None, None);
    loop {
        coded = coded.or_else(|| by_code(json));
        shift = shift.or_else(|| bound_shift(json));
        let inner = [&json["source_crs"], &json["components"][0], &json["crs"]];
        match inner.into_iter().find(|inner| inner.is_object()) {
            Some(inner) => json = inner,
            None => break,
        }
    }
    let name = json["name"].as_str().unwrap_or(text);
    let is_wgs84 =
        json["type"] == "GeographicCRS" && fold_name(name).replace("19", "").contains("wgs84");
    let system = coded.ok_or(()).or_else(|()| system(json));
    let system = system.or_else(|cause| register::system("4326").filter(|_| is_wgs84).ok_or(cause));
    let defined = system.and_then(|mut system| {
        system.datum.shift = shift;
        register::define(&system)
    });
    defined.map_err(|cause| format!("{} is not understood: {cause}", excerpt(name)))
}

fn name(json: &Value) -> &str {
    json["name"].as_str().unwrap_or_default()
}

fn list(json: &Value) -> impl Iterator<Item = &Value> {
    json.as_array().into_iter().flatten()
}

fn code(json: &Value) -> Option<String> {
    let is_known = |id: &&Value| {
        let authority = id["authority"].as_str().map(fold_name);
        matches!(authority.as_deref(), Some("epsg" | "esri" | "ogc"))
    };
    let id = std::iter::once(&json["id"])
        .chain(list(&json["ids"]))
        .find(is_known)?;
    Some(match id["code"].to_string().trim_matches('"') {
        "CRS84" | "CRS84h" => "4326".into(),
        "CRS83" => "4269".into(),
        "CRS27" => "4267".into(),
        code => code.into(),
    })
}

fn by_code(json: &Value) -> Option<System> {
    register::system(&code(json)?)
}

/// Degrees, metres or the ratio in a unit. Only three have no factor, and each is the plain one.
fn unit(json: &Value) -> f64 {
    match json["conversion_factor"].as_f64() {
        Some(factor) if json["type"] == "AngularUnit" => factor.to_degrees(),
        factor => factor.unwrap_or(1.0),
    }
}

/// A plain number, or a value with its unit.
fn quantity(json: &Value) -> Option<f64> {
    json.as_f64()
        .or_else(|| Some(json["value"].as_f64()? * unit(&json["unit"])))
}

fn system(json: &Value) -> Result<System, String> {
    let is_projected = json["type"] == "ProjectedCRS";
    let axis = &json["coordinate_system"]["axis"];
    let is_geographic = json["type"] == "GeographicCRS"
        || json["type"] == "GeodeticCRS" && json["coordinate_system"]["subtype"] == "ellipsoidal";
    if !is_projected && !is_geographic {
        return Err(
            "it has no known code, and is neither a geographic nor a projected system".into(),
        );
    }
    let base = if is_projected {
        &json["base_crs"]
    } else {
        json
    };
    let datum = base.get("datum").unwrap_or(&base["datum_ensemble"]);
    let [first, second] = [0, 1].map(|index| axis[index]["direction"].as_str().unwrap_or_default());
    let conversion = is_projected.then(|| conversion(&json["conversion"]));
    Ok(System {
        datum: StatedDatum {
            name: name(datum).into(),
            code: code(datum),
            systems: code(base).into_iter().collect(),
            ellipsoid: ellipsoid(&datum["ellipsoid"]).ok_or("it has no datum with an ellipsoid")?,
            shift: None,
        },
        prime_meridian: quantity(&datum["prime_meridian"]["longitude"]).unwrap_or(0.0),
        unit: unit(&axis[0]["unit"]),
        axes: Some(axes(first, second)),
        conversion: conversion.transpose()?,
        ambiguity: None,
    })
}

fn ellipsoid(json: &Value) -> Option<Ellipsoid> {
    if let Some(radius) = quantity(&json["radius"]) {
        return Some(Ellipsoid::flattened(radius, 0.0));
    }
    let major = quantity(&json["semi_major_axis"])?;
    Some(match quantity(&json["semi_minor_axis"]) {
        Some(minor) => Ellipsoid { major, minor },
        None => Ellipsoid::flattened(major, json["inverse_flattening"].as_f64()?),
    })
}

fn conversion(json: &Value) -> Result<Conversion, String> {
    let mut conversion = Conversion::new(name(&json["method"]));
    for parameter in list(&json["parameters"]) {
        let name = name(parameter);
        let value = quantity(parameter);
        let value = value.ok_or_else(|| format!("its parameter {} is no number", excerpt(name)))?;
        conversion.set(name, value, |_: Measure| 1.0)?;
    }
    Ok(conversion)
}

/// The shift of a `BoundCRS`, if it leads to WGS 84 or its like.
fn bound_shift(bound: &Value) -> Option<Vec<f64>> {
    let target = &bound["target_crs"];
    let target = by_code(target).or_else(|| system(target).ok())?;
    let way = bound
        .get("transformation")
        .filter(|_| target.datum.ellipsoid.is_global())?;
    let parameter = |json: &Value| {
        let factor = match fold_name(name(json)) {
            name if name.ends_with("rotation") => 3600.0,
            name if name.starts_with("scale") => 1e6,
            _ => 1.0,
        };
        Some((name(json).into(), quantity(json)? * factor))
    };
    let named: Vec<_> = list(&way["parameters"])
        .map(parameter)
        .collect::<Option<_>>()?;
    helmert(name(&way["method"]), &named)
}
