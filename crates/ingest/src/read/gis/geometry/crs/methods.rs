//! Projection methods and their parameters, as EPSG, GDAL and Esri name them.

use super::definition::Parameters;
use super::names::fold_name;
use super::shift::Ellipsoid;
use crate::read::gis::values::wording::excerpt;

/// What a parameter means. The register's columns are the first eleven, in this order.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Longitude,
    Easting,
    Northing,
    Scale,
    Latitude,
    FalseLatitude,
    FirstParallel,
    SecondParallel,
    Azimuth,
    Skew,
    Height,
    /// Esri turns Krovak's axes with these two.
    ScaleOfX,
    ScaleOfY,
}

use Slot::*;

const SLOTS: usize = ScaleOfY as usize + 1;

#[rustfmt::skip]
const PARAMETERS: [(Slot, &str); SLOTS] = [
    (Longitude, "centralmeridian longitudeofcenter longitudeoforigin longitudeofnaturalorigin longitudeoffalseorigin longitudeofprojectioncentre"),
    (Easting, "falseeasting eastingatfalseorigin eastingatprojectioncentre"),
    (Northing, "falsenorthing northingatfalseorigin northingatprojectioncentre"),
    (Scale, "scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre scalefactoronpseudostandardparallel ellipsoidscalingfactor"),
    (Latitude, "latitudeoforigin latitudeofcenter centralparallel latitudeofnaturalorigin latitudeofprojectioncentre"),
    (FalseLatitude, "latitudeoffalseorigin"),
    (FirstParallel, "standardparallel1 pseudostandardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel latitudeofpseudostandardparallel"),
    (SecondParallel, "standardparallel2 latitudeof2ndstandardparallel"),
    (Azimuth, "azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis"),
    (Skew, "rectifiedgridangle xyplanerotation anglefromrectifiedtoskewgrid"),
    (Height, "height projectionplaneoriginheight"),
    (ScaleOfX, "xscale"),
    (ScaleOfY, "yscale"),
];

/// How a method's parameters become PROJ's.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Plain,
    /// It counts westwards and southwards.
    Southward,
    Conic,
    /// A cone that is turned by 29.2985 arc seconds.
    BelgianConic,
    /// A standard parallel gives its scale.
    Cylindrical,
    OnEqualSphere,
    OnEquatorSphere,
    Polar,
    Oblique,
    Krovak,
}

/// The PROJ string that each method starts from, its rule, and its EPSG codes and folded names.
#[rustfmt::skip]
const METHODS: &[(&str, Rule, &str)] = &[
    ("tmerc", Rule::Plain, "9807 1111 transversemercator transversemercator3d transversemercatorcomplex gausskruger"),
    ("tmerc", Rule::Southward, "9808 transversemercatorsouthorientated transversemercatorsouthoriented"),
    ("lcc", Rule::Conic, "9801 9802 1051 1102 lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp lambertconicconformal1sp lambertconicconformal2sp lambertconicconformal1spvariantb lambertconicconformal2spmichigan"),
    ("lcc", Rule::BelgianConic, "9803 lambertconformalconic2spbelgium lambertconicconformal2spbelgium"),
    ("aea", Rule::Conic, "9822 albers albersequalarea albersconicequalarea"),
    ("eqdc", Rule::Conic, "1119 equidistantconic"),
    ("merc", Rule::Cylindrical, "9804 9805 mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb"),
    ("merc", Rule::OnEquatorSphere, "1024 9841 popularvisualisationpseudomercator mercatorauxiliarysphere mercator1spspherical"),
    ("cea", Rule::Cylindrical, "9835 cylindricalequalarea lambertcylindricalequalarea"),
    ("cea", Rule::OnEqualSphere, "9834 lambertcylindricalequalareaspherical"),
    ("cea +lat_ts=30", Rule::Cylindrical, "behrmann"),
    ("eqc", Rule::Cylindrical, "1028 1029 9823 9842 equirectangular platecarree equidistantcylindrical equidistantcylindricalspherical equidistantcylindricalellipsoidal"),
    ("laea", Rule::Plain, "9820 lambertazimuthalequalarea"),
    ("laea", Rule::OnEqualSphere, "1027 lambertazimuthalequalareaspherical"),
    ("aeqd", Rule::Plain, "1125 9832 azimuthalequidistant modifiedazimuthalequidistant"),
    ("aeqd +guam", Rule::Plain, "9831 guamprojection"),
    ("cass", Rule::Plain, "9806 cassini cassinisoldner"),
    ("cass +hyperbolic", Rule::Plain, "9833 hyperboliccassinisoldner"),
    ("poly", Rule::Plain, "9818 polyconic americanpolyconic"),
    ("sterea", Rule::Plain, "9809 obliquestereographic doublestereographic"),
    ("stere", Rule::Plain, "stereographic"),
    ("stere", Rule::Polar, "9810 9829 polarstereographic polarstereographicvarianta polarstereographicvariantb stereographicnorthpole stereographicsouthpole"),
    ("omerc +no_uoff", Rule::Oblique, "9812 hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin"),
    ("omerc", Rule::Oblique, "9815 obliquemercator hotineobliquemercatorvariantb hotineobliquemercatorazimuthcenter rectifiedskeworthomorphiccenter"),
    ("somerc", Rule::Plain, "swissobliquecylindrical swissobliquemercator"),
    // The modified method adds corrections of less than a metre.
    ("krovak", Rule::Krovak, "9819 1041 1042 1043 krovak krovaknorthorientated krovakmodified krovakmodifiednorthorientated"),
    ("nzmg", Rule::Plain, "9811 newzealandmapgrid"),
    ("labrd", Rule::Plain, "9813 labordeobliquemercator"),
    ("col_urban", Rule::Plain, "1052 colombiaurban igacplanocartesiano"),
    ("ortho", Rule::Plain, "9840 1130 orthographic localorthographic local"),
    ("gnom", Rule::Plain, "gnomonic"),
    ("eqearth", Rule::Plain, "1078 equalearth"),
    ("mill", Rule::OnEqualSphere, "millercylindrical"),
    ("moll", Rule::Plain, "mollweide"),
    ("robin", Rule::Plain, "robinson"),
    ("sinu", Rule::Plain, "sinusoidal"),
];

/// What a parameter measures.
pub(super) enum Measure {
    Angle,
    Length,
    Ratio,
}

/// A projection method with its parameters, in degrees and metres.
pub(super) struct Conversion {
    /// Its name or its EPSG code.
    method: String,
    values: [Option<f64>; SLOTS],
}

impl Conversion {
    pub(super) fn new(method: &str) -> Self {
        Self::from_columns(method, std::iter::empty())
    }

    pub(super) fn from_columns(
        method: &str,
        mut values: impl Iterator<Item = Option<f64>>,
    ) -> Self {
        Self {
            method: method.into(),
            values: std::array::from_fn(|_| values.next().flatten()),
        }
    }

    /// Sets a parameter. `unit` gives the degrees or metres in the unit of its value.
    pub(super) fn set(
        &mut self,
        name: &str,
        value: f64,
        unit: impl Fn(Measure) -> f64,
    ) -> Result<(), String> {
        let folded = fold_name(name);
        let Some(&(slot, _)) = PARAMETERS.iter().find(|(_, names)| has(names, &folded)) else {
            // Such as Esri's `Auxiliary_Sphere_Type`. Any other value might move the map.
            let unknown = || format!("its parameter {} is not supported", excerpt(name));
            return (value == 0.0).then_some(()).ok_or_else(unknown);
        };
        let measure = match slot {
            Easting | Northing | Height => Measure::Length,
            Scale | ScaleOfX | ScaleOfY => Measure::Ratio,
            _ => Measure::Angle,
        };
        // A parameter that the method does not use may be there as 0, with the same meaning.
        if value != 0.0 || self.get(slot).is_none() {
            self.values[slot as usize] = Some(value * unit(measure));
        }
        Ok(())
    }

    fn get(&self, slot: Slot) -> Option<f64> {
        self.values[slot as usize]
    }

    fn known_method(&self) -> Option<(&'static str, Rule)> {
        let name = fold_name(&self.method);
        let found = METHODS.iter().find(|(.., names)| has(names, &name));
        found.map(|&(start, rule, _)| (start, rule))
    }

    pub(super) fn is_mercator(&self) -> bool {
        self.known_method().is_some_and(|method| method.0 == "merc")
    }

    pub(super) fn is_on_equator_sphere(&self) -> bool {
        (self.known_method()).is_some_and(|method| method.1 == Rule::OnEquatorSphere)
    }

    /// Whether both have the same kind of projection, origin, scale and standard parallels.
    pub(super) fn resembles(&self, other: &Self) -> bool {
        let marks = |it: &Self| {
            let latitude = it.get(FalseLatitude).or(it.get(Latitude)).unwrap_or(0.0);
            let first = it.get(FirstParallel).unwrap_or(latitude);
            let second = it.get(SecondParallel).unwrap_or(first);
            // Version 1 of WKT calls the parallel of these their latitude of origin.
            let latitude = match it.known_method() {
                Some((_, Rule::Polar)) => first,
                _ => latitude,
            };
            // A metre counts like a hundred-thousandth of a degree.
            let [east, north] = [Easting, Northing].map(|slot| it.get(slot).unwrap_or(0.0) * 1e-5);
            let (lon, scale) = (
                it.get(Longitude).unwrap_or(0.0),
                it.get(Scale).unwrap_or(1.0),
            );
            [
                lon,
                latitude,
                first.min(second),
                first.max(second),
                east,
                north,
                10.0 * scale,
            ]
        };
        let kind = |it: &Self| it.known_method()?.0.split(' ').next();
        let mut pairs = marks(self).into_iter().zip(marks(other));
        pairs.all(|(own, other)| (own - other).abs() < 1e-5) && kind(self) == kind(other)
    }

    pub(super) fn parameters(
        &self,
        ellipsoid: Ellipsoid,
        axes: Option<&'static str>,
    ) -> Result<Parameters, String> {
        let (start, rule) = self.known_method().ok_or_else(|| {
            format!(
                "its projection method {} is not supported",
                excerpt(&self.method)
            )
        })?;
        let mut words = Parameters::parse(&format!("+proj={start}"));
        let origin = self.get(FalseLatitude).or(self.get(Latitude));
        let plain = [
            ("lon_0", self.get(Longitude)),
            ("lat_0", origin),
            ("x_0", self.get(Easting)),
            ("y_0", self.get(Northing)),
            ("k_0", self.get(Scale).map(f64::abs)),
            (
                if start == "labrd" { "azi" } else { "alpha" },
                self.get(Azimuth),
            ),
            ("h_0", self.get(Height)),
        ];
        for (name, value) in plain {
            value.into_iter().for_each(|value| words.set(name, value));
        }
        self.apply(rule, ellipsoid, &mut words);
        let is_turned = self.get(Skew).is_some_and(|angle| angle != 0.0);
        let usual_axes = match rule {
            Rule::Southward => "wsu",
            // Esri's way to say the same.
            _ if self.get(Scale).is_some_and(|scale| scale < 0.0) => "wsu",
            Rule::Krovak if self.get(ScaleOfX) == Some(1.0) && !is_turned => "swu",
            _ => "enu",
        };
        if is_turned && ![Rule::Oblique, Rule::Krovak].contains(&rule) {
            return Err("a rotation of its plane is not supported".into());
        }
        let axes = axes.filter(|&axes| axes != "enu").unwrap_or(usual_axes);
        words.set("axis", axes);
        Ok(words)
    }

    fn apply(&self, rule: Rule, ellipsoid: Ellipsoid, words: &mut Parameters) {
        let (latitude, parallel) = (self.get(Latitude), self.get(FirstParallel));
        let longitude = self.get(Longitude).unwrap_or(0.0);
        match rule {
            Rule::Plain | Rule::Southward | Rule::Krovak => {}
            Rule::Conic | Rule::BelgianConic => {
                let first = parallel.or(latitude).unwrap_or(0.0);
                let second = self.get(SecondParallel).unwrap_or(first);
                words.set("lat_1", first);
                words.set("lat_2", second);
                if rule == Rule::BelgianConic {
                    let cone = first.midpoint(second).to_radians().sin();
                    words.set("lon_0", longitude + 29.2985 / 3600.0 / cone);
                }
            }
            Rule::Cylindrical | Rule::OnEqualSphere | Rule::OnEquatorSphere => {
                // GDAL once gave Mercator's standard parallel as its latitude of origin.
                let parallel = parallel.or(latitude.filter(|_| self.is_mercator()));
                if let Some(parallel) = parallel.filter(|&parallel| parallel != 0.0) {
                    words.set("lat_ts", parallel);
                }
                match rule {
                    Rule::OnEqualSphere => words.set("R", ellipsoid.authalic_radius()),
                    Rule::OnEquatorSphere => words.set("R", ellipsoid.major),
                    _ => {}
                }
            }
            Rule::Polar => {
                let true_scale = parallel.or(latitude).unwrap_or(90.0);
                words.set("lat_ts", true_scale);
                words.set("lat_0", 90.0_f64.copysign(true_scale));
            }
            Rule::Oblique => {
                let azimuth = self.get(Azimuth).unwrap_or(0.0);
                let skew = self.get(Skew).unwrap_or(azimuth);
                // Switzerland's and Hungary's grids, which Hotine's formulas only come near.
                if [azimuth, skew]
                    .iter()
                    .all(|angle| (angle - 90.0).abs() < 1e-4)
                {
                    words.set("proj", "somerc");
                } else {
                    words.take("lon_0");
                    words.set("lonc", longitude);
                    words.set("alpha", azimuth);
                    words.set("gamma", skew);
                }
            }
        }
    }
}

fn has(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}
