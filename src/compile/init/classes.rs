//! Judges what a layer is, and what the values of its class field stand for.

use kiwic_ingest::{FieldSurvey, LayerSurvey, Shape};

use super::clues::{self, Glossary, best, called, has_word, is_one_of, look_up, share};
use super::names;

/// Lines that are no roads.
const OTHER_LINES: Glossary = &[
    (
        "pipe* power* cable* contour* transmission sewer* drain* utility hydroline fence* geostat* leitung*",
        "skip",
    ),
    ("ferry ferries fahre* traghett*", "ferry"),
    (
        "rail* tram tramway* subway metro train trains ferree* ferroviair* ferrocarril* ferrovi* \
         eisenbahn* bahnstreck* gleis* spoor* jarnvag* rautatie* железн* *铁路* *鉄道* *철도*",
        "railway",
    ),
    ("canal canals kanal kanale kanalen kanaler kanaal", "canal"),
    (
        "stream streams creek creeks brook brooks ditch* ruisseau* bach arroyo*",
        "stream",
    ),
    (
        "river rivers riviere* fleuve* eau water waterway* watercours* hydro* flowline* fluss* *gewasser* rio rios hidro* fiume \
         fiumi река реки *河* *水系* *하천*",
        "river",
    ),
    ("coastline* shoreline*", "skip"),
    (
        "boundar* border* limite* grenze* grens* границ* *境界* *边界*",
        "boundary",
    ),
];
const UNBUILT: &str = "proposed planned abandoned unbuilt paper pending";
const ROADS: Glossary = &[
    (UNBUILT, "skip"),
    ("frontage", "local"),
    (
        "foot* path paths pathway* pedestrian* cycle* bike* bicycle* steps stair* walk* sidewalk* \
         crosswalk* boardwalk* trail trails bridle* sentier* escalier* cyclable radweg* fussweg* \
         fußweg* gehweg* fietspad* voetpad* gangveg* sykkelveg* fortau trapp sendero* senda peatonal \
         ciclovia* ciclabile pedonale тротуар* пешеход* вело* *歩道* *人行*",
        "path",
    ),
    (
        "motorway* freeway* expressway* interstate* *autobahn* autoroute* autopista* autostrad* \
         *snelweg* autoestrada* автомагистрал* *高速* *고속*",
        "motorway",
    ),
    ("trunk schnellstra* autovia* *快速*", "trunk"),
    (
        "secondary broad minorarterial landesstra* departementale* *省道* *県道*",
        "secondary",
    ),
    ("tertiary collector* kreisstra* *县道*", "tertiary"),
    (
        "primary major main principal arterial* highway* aroad bundesstra* hauptverkehr* \
         nationale* nacional statale *国道* *국도*",
        "primary",
    ),
    (
        "service alley* laneway* parking driveway* private",
        "service",
    ),
    (
        "minor local unclassified gemeindestra* communale* comunale местн* *乡道*",
        "local",
    ),
    (
        "residential street neighbo* wohnstra* anliegerstra* calle rua",
        "residential",
    ),
    ("track tracks feldweg* waldweg* wirtschaftsweg*", "track"),
    ("ramp ramps sliproad bretelle*", "local"),
];
const AREAS: Glossary = &[
    ("building* parking parcel* batiment* gebaude*", "skip"),
    ("ocean* sea seas", "sea"),
    (
        "lake lakes water waters waterbod* pond ponds reservoir* river rivers eau lac lacs seen *gewasser* lago* hydro* *湖* *水域*",
        "water",
    ),
    (
        "forest forests wood woods woodland* foret forets wald walder bosque* *森林*",
        "forest",
    ),
    (
        "park parks garden gardens green greens greenspace* recreation* preserve* parc parcs parque* *公园* *公園*",
        "park",
    ),
    ("golf*", "golf"),
    ("cemeter* cimetiere* friedhof*", "cemetery"),
    ("industr*", "industrial"),
    ("airport* aerodrome*", "airport"),
    ("urban* built* residential", "built_up"),
    ("countr*", "country_boundary"),
    ("state states provinc*", "state_boundary"),
    (
        "boundar* border* admin* district* county counties municip* commune* gemeinde*",
        "boundary",
    ),
];
const POINTS: Glossary = &[
    ("capital*", "capital"),
    ("city cities", "city"),
    ("town towns", "town"),
    ("village*", "village"),
    ("suburb* district* quartier* neighbo*", "suburb"),
    ("hamlet* hameau* lieudit*", "hamlet"),
    (
        "fuel petrol gas tankstelle* charging fillingstation servicestation",
        "fuel",
    ),
    ("hospital*", "hospital"),
    (
        "firestation policestation ambulancestation powerstation pumpingstation weatherstation",
        "landmark",
    ),
    ("station* gare gares bahnhof* *车站* *駅*", "station"),
    ("poi pois shop* store* landmark*", "landmark"),
    (
        "place places settlement* localit* lieux orte ortschaft*",
        "place",
    ),
];
/// In the name of a layer.
const ROAD_WORDS: &str = "*road roads* roadway* roadlink* roadseg* street* \
    highway* expressway* motorway* lane lanes rue rues voirie* voie voies routier* *strasse* *straße* wege \
    wegen wegvak* straten calle* carretera* vial* vias strade estrada* rodovia* ruas vagar veje drogi \
    ulice дорог* улиц* *道路* *路网* *도로*";
/// Mostly those of roads, but rivers and railways have them too.
const CENTRE_LINES: &str = "centerline* centreline*";
const CLASS_FIELDS: &str = "funcclass* functionalclass fclass frc fsystem roadclass *class* *klass* *classe \
    roadrank *rank type kind category nature *type* *typ tipo* *kategor* \
    categori* clase* класс* тип* категори* *种别 *種別 *等级 *等級";

/// Fields whose numbers are known, each with its lowest number and the classes from there on.
const SCALES: [(&str, usize, &str); 3] = [
    (
        "funcclass",
        1,
        "motorway primary secondary tertiary residential",
    ),
    (
        "funcclass fsystem",
        1,
        "motorway trunk primary secondary tertiary local residential",
    ),
    (
        "frc",
        0,
        "motorway trunk primary secondary tertiary local local residential service",
    ),
];

/// The words that say what a thing is: not those after "with", nor one after "non".
fn subject(text: &str) -> String {
    let mut kept = Vec::new();
    let mut words = clues::words(text).into_iter();
    while let Some(word) = words
        .next()
        .filter(|it| !is_one_of(it, "with mit avec con"))
    {
        match is_one_of(&word, "non not") {
            true => drop(words.next()),
            false => kept.push(word),
        }
    }
    kept.join(" ")
}

fn in_words(text: &str, shape: Shape) -> Option<&'static str> {
    let text = &subject(text);
    let ends_as_road = |last| is_one_of(last, "road street arterial highway");
    match shape {
        // A utility road is no pipe, but a rail road is a railway.
        Shape::Line
            if text.rsplit(' ').next().is_some_and(ends_as_road) && !has_word(text, "railroad") =>
        {
            look_up(text, ROADS)
        }
        Shape::Point => look_up(text, POINTS).filter(|&class| class != "place"),
        Shape::Line => look_up(text, OTHER_LINES).or_else(|| look_up(text, ROADS)),
        Shape::Area => look_up(text, AREAS),
    }
}

pub(super) fn is_road(class: &str) -> bool {
    class != "skip" && ROADS.iter().any(|&(_, known)| known == class)
}

/// The class that one value of a field stands for, if that is known.
pub(super) fn class(field: &FieldSurvey, value: &str, shape: Shape) -> Option<&'static str> {
    let by_number = SCALES.iter().find_map(|&(names, first, classes)| {
        let class = |value: &str| {
            classes
                .split(' ')
                .nth(value.parse::<usize>().ok()?.checked_sub(first)?)
        };
        let fits =
            is_one_of(&field.name, names) && field.values.keys().all(|it| class(it).is_some());
        class(value).filter(|_| fits && shape == Shape::Line)
    });
    by_number.or_else(|| in_words(value, shape))
}

/// The attribute that a road's class gives it besides.
pub(super) fn attribute(value: &str) -> Option<&'static str> {
    const ATTRIBUTES: Glossary = &[
        (
            "ramp ramps slip bretelle* motorwaylink trunklink primarylink secondarylink tertiarylink",
            "ramp = true",
        ),
        ("roundabout* rondpoint kreisverkehr", "roundabout = true"),
        (
            "private driveway* parking restricted",
            "access = \"destination\"",
        ),
    ];
    look_up(value, ATTRIBUTES)
}

/// The field whose values are best understood as classes, or else one that is named like a class.
pub(super) fn field(layer: &LayerSurvey, shape: Shape) -> Option<&FieldSurvey> {
    let name = names::name(layer, shape == Shape::Line);
    let is_code = |field: &&FieldSurvey| {
        let is_name = name
            .iter()
            .flat_map(|name| &name.fields)
            .any(|it| it.name == field.name);
        !field.has_more && !is_name && !names::is_street_type(field)
    };
    let scored = clues::filled(layer).filter(is_code).filter_map(|field| {
        let is_called_so = is_one_of(&field.name, CLASS_FIELDS);
        let is_about_else = has_word(
            &field.name,
            "*name nom access* acces ped bike parking surface use uses owner juris* maint*",
        ) && !(shape == Shape::Area && has_word(&field.name, "use"));
        let known = share(field, |value| {
            !value.contains('(') && class(field, value, shape).is_some()
        });
        let least = if is_called_so { 0.0 } else { 0.5 };
        let weight = known * field.filled as f64 / layer.rows as f64;
        let variety = field.values.len().min(6) as f64 / 100.0;
        let score = weight + variety + if is_called_so { 0.25 } else { 0.0 };
        (known > least && !is_about_else).then_some((score, field))
    });
    best(scored).or_else(|| called(layer, CLASS_FIELDS).find(is_code))
}

/// What the layer as a whole is, as a value of `as`; `None` without evidence.
pub(super) fn whole(
    layer: &LayerSurvey,
    shape: Shape,
    has_traffic_fields: bool,
) -> Option<&'static str> {
    let by_name = match shape {
        Shape::Point => look_up(&layer.name, POINTS),
        Shape::Area => look_up(&layer.name, AREAS),
        Shape::Line => {
            let has_roads = has_traffic_fields || has_fields_of_roads(layer);
            let is_called_roads = has_word(&layer.name, ROAD_WORDS);
            match look_up(&layer.name, OTHER_LINES) {
                // As the roads of a town that is named after a river.
                Some(_) if is_called_roads && has_roads => Some("road"),
                Some("railway") => Some("railway"),
                Some(other) => Some(other).filter(|_| !is_called_roads && !has_roads),
                None if is_called_roads => Some("road"),
                None if look_up(&layer.name, ROADS) == Some("path") => Some("path"),
                None => (has_roads || has_word(&layer.name, CENTRE_LINES)).then_some("road"),
            }
        }
    };
    by_name.filter(|&class| class != "skip")
}

/// Whether the layer's name, if that gave it this class, has no word that could make it something
/// else, as in `fire_stations`.
pub(super) fn is_plainly_named(layer: &LayerSurvey, class: &str) -> bool {
    const FILLERS: &str =
        "gis osm free data layer point* line* area* poly* pt ln shp all major minor main";
    let glossaries = [POINTS, AREAS, OTHER_LINES];
    let is_plain = |word: &String| {
        word.len() <= 2
            || word.parse::<u64>().is_ok()
            || is_one_of(word, FILLERS)
            || glossaries.iter().any(|it| look_up(word, it) == Some(class))
    };
    ["road", "poi"].contains(&class) || clues::words(&layer.name).iter().all(is_plain)
}

/// The fields that may mark lines of a road layer as something else, each with what that is.
pub(super) fn other_marks(
    layer: &LayerSurvey,
) -> impl Iterator<Item = (&FieldSurvey, &'static str)> {
    let has_unbuilt = |field: &&FieldSurvey| field.values.keys().any(|it| has_word(it, UNBUILT));
    let unbuilt = called(layer, "*status* *stage lifecycle*").find(has_unbuilt);
    let ferries =
        called(layer, "*ferry*").find(|field| field.values.len() > 1 || field.filled < layer.rows);
    let marks = [
        unbuilt.zip(Some("roads that are not built")),
        ferries.zip(Some("ferries")),
    ];
    marks.into_iter().flatten()
}

/// Whether its names are those of streets, or its classes those of roads.
fn has_fields_of_roads(layer: &LayerSurvey) -> bool {
    /// A river or a pipe may be any of these too.
    const VAGUE: &str = "major minor main primary secondary tertiary local trunk service private principal collector track";
    let mut name = names::name(layer, true)
        .into_iter()
        .flat_map(|name| name.fields);
    let has_classes = |field: &FieldSurvey| {
        let is_of_roads = |value: &str| class(field, value, Shape::Line).is_some_and(is_road);
        share(field, |value| {
            is_of_roads(value) && !is_one_of(value, VAGUE)
        }) > 0.2
    };
    name.any(|it| names::is_of_streets(it) || names::streetlike(it) >= 0.5)
        || field(layer, Shape::Line).is_some_and(has_classes)
}
