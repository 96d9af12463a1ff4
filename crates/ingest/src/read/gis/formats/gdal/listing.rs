//! The summary that `ogrinfo` prints. Its JSON form came only with GDAL 3.7.

#[derive(Debug, Default, PartialEq)]
pub(super) struct Listed {
    pub(super) name: String,
    pub(super) has_geometry: bool,
    /// That of its first geometry, as WKT.
    pub(super) crs: Option<String>,
    pub(super) fields: Vec<String>,
    /// The field that GDAL keeps apart as each feature's id, such as `OBJECTID`.
    pub(super) id_field: Option<String>,
}

pub(super) fn parse(summary: &str) -> Vec<Listed> {
    summary
        .replace('\r', "")
        .split("\nLayer name: ")
        .skip(1)
        .map(layer)
        .collect()
}

fn layer(text: &str) -> Listed {
    let mut lines = text.lines().peekable();
    let mut layer = Listed {
        name: lines.next().unwrap_or_default().into(),
        ..Listed::default()
    };
    let mut systems = Vec::new();
    while let Some(line) = lines.next() {
        if let Some(name) = field_name(line) {
            layer.fields.push(name.into());
        } else if line.starts_with("Geometry:") || line.starts_with("Geometry (") {
            layer.has_geometry |= !line.ends_with(": None");
        } else if line == "Layer SRS WKT:" || line.starts_with("SRS WKT (") {
            let mut system = lines.next().unwrap_or_default().to_owned();
            let is_open = |system: &str| system.matches('[').count() > system.matches(']').count();
            while let Some(more) = lines.next_if(|line| line.starts_with(' ') || is_open(&system)) {
                system += more.trim_start();
            }
            systems.push(system);
        } else if let Some(name) = line.strip_prefix("FID Column = ") {
            layer.id_field = Some(name.into());
        }
    }
    layer.crs = systems
        .into_iter()
        .next()
        .filter(|system| system.contains('['));
    layer.id_field.take_if(|id| {
        layer
            .fields
            .iter()
            .any(|field| field.eq_ignore_ascii_case(id))
    });
    layer.fields.extend(layer.id_field.clone());
    layer
}

/// From a line such as `NAME: String (40.0) NOT NULL`.
fn field_name(line: &str) -> Option<&str> {
    const TYPES: [&str; 6] = ["Integer", "Real", "String", "Date", "Time", "Binary"];
    let is_type = |rest: &str| TYPES.iter().any(|kind| rest.starts_with(kind));
    let (end, _) = line
        .match_indices(": ")
        .find(|(end, _)| is_type(&line[end + 2..]))?;
    Some(line[..end].trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_gives_each_layer_its_fields_and_system() {
        let summary = "INFO: Open of `a.gdb'\n\nLayer name: main roads\nGeometry: Line String\n\
            Layer SRS WKT:\nPROJCRS[\"Grid\",\n    ID[\"EPSG\",27700]]\nData axis to CRS axis mapping: 1,2\n\
            FID Column = OBJECTID\nGeometry Column = SHAPE\nname: en: String (40.0) NOT NULL\n\
            Geometry: Integer(Int16) (0.0)\n\nLayer name: codes\nGeometry: None\nLayer SRS WKT:\n(unknown)\nbuilt: Date\n";
        let roads = Listed {
            name: "main roads".into(),
            has_geometry: true,
            crs: Some(r#"PROJCRS["Grid",ID["EPSG",27700]]"#.into()),
            fields: ["name: en", "Geometry", "OBJECTID"]
                .map(String::from)
                .into(),
            id_field: Some("OBJECTID".into()),
        };
        let codes = Listed {
            name: "codes".into(),
            fields: vec!["built".into()],
            ..Listed::default()
        };
        assert_eq!(parse(summary), [roads, codes]);
    }
}
