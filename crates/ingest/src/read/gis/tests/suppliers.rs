//! The built-in profiles for suppliers' schemas.

use super::{Folder, course, drawn};
use crate::{Class, Direction, RoadClass};

#[test]
fn os_open_roads_is_known_in_both_editions_and_joins_by_its_nodes() {
    let rows = [
        ("1 1, 2 1", "A Road,Slip Road,High St,A7,true,a,b"),
        (
            "2 1, 3 1",
            "Restricted Local Access Road,Single Carriageway,,,false,c,d",
        ),
    ];
    for header in [
        "function,formOfWay,name1,roadNumber,primary,startNode,endNode",
        "road_function,form_of_way,name_1,road_classification_number,primary_route,start_node,end_node",
    ] {
        let map = Folder::with("a.csv", drawn(header, &rows)).read("a.csv", "");
        let [main, yard] = &map.roads()[..] else {
            panic!()
        };
        assert_eq!(
            (main.traits.class, main.text.name.best(), &*main.text.number),
            (RoadClass::Trunk, "High St", "A7")
        );
        assert!(main.traits.ramp && yard.traits.destination_only);
        assert_eq!(map.drive([1.0, 1.0], [3.0, 1.0]), None);
    }
}

#[test]
fn bd_topo_has_its_directions_paths_and_placeholders_unless_the_source_has_rules() {
    let rows = [
        ("1 1, 2 1", "Route à 1 chaussée,2,Inverse,NR,R HAUTE,NC"),
        ("2 1, 3 1", "Sentier,NC,NC,NR,NR,NC"),
    ];
    let folder = Folder::with(
        "a.csv",
        drawn("NATURE,IMPORTANCE,SENS,NOM_RUE_G,NOM_RUE_D,NUMERO", &rows),
    );
    let map = folder.read("a.csv", "");
    let roads = map
        .roads()
        .into_iter()
        .map(|it| (it.traits.class, it.traits.direction, it.text.number));
    assert!(roads.eq([
        (RoadClass::Primary, Direction::Backward, String::new()),
        (RoadClass::Path, Direction::Both, String::new())
    ]));
    assert_eq!(map.road_names(), ["R HAUTE", ""]);
    let own = folder.read(
        "a.csv",
        "profile.rules = [{ when.NATURE = 'Sentier', class = 'path' }]",
    );
    assert_eq!(own.roads().len(), 1);
}

#[test]
fn bd_topo_3_has_its_full_names_speeds_and_closures() {
    let header = "cleabs,nature,importance,sens_de_circulation,nom_collaboratif_gauche,nom_voie_ban_gauche,\
        vitesse_moyenne_vl,prive,nature_de_la_restriction,periode_de_fermeture,restriction_de_hauteur";
    // Whether cars may use it, and whether only to get there.
    for (cells, speed, access) in [
        ("15,false,,,0", Some(15), [true, false]),
        ("70,false,,,3.5", Some(70), [true, false]),
        ("20,true,,,", None, [true, true]),
        ("0,false,Plot amovible,,", None, [true, true]),
        ("0,false,Voie verte,,", None, [false; 2]),
        ("30,false,,Fermeture hivernale,", None, [false; 2]),
        ("30,false,,,1.7", None, [false; 2]),
    ] {
        let row = format!("TRONROUT1,Route à 1 chaussée,5,Double sens,R HTE,Rue Haute,{cells}");
        let map = Folder::with("a.csv", drawn(header, &[("1 1, 2 1", &row)])).read("a.csv", "");
        let traits = map.roads()[0].traits;
        let is_for_access = traits.drivable && traits.destination_only;
        assert_eq!([traits.drivable, is_for_access], access, "{cells}");
        assert_eq!(speed.map(|_| traits.speed), speed);
        assert_eq!(map.road_names(), ["Rue Haute"]);
        assert_eq!(map.count("speed_limit_ignored"), 0);
    }
}

#[test]
fn tiger_s_private_roads_only_begin_or_end_a_trip() {
    let map = Folder::with(
        "a.csv",
        drawn("MTFCC", &[("1 1, 2 1", "S1740"), ("2 1, 3 1", "S1780")]),
    )
    .read("a.csv", "");
    assert!(
        map.roads()
            .iter()
            .all(|it| it.traits.drivable && it.traits.destination_only)
    );
}

#[test]
fn a_gmns_network_is_read_with_the_tables_beside_it() {
    let folder = Folder::with(
        "link.csv",
        "link_id,from_node_id,to_node_id,directed,geometry_id,dir_flag,free_speed,allowed_uses
         out,1,2,1,g,1,25,ALL\nback,2,1,1,g,-1,25,\non,2,3,1,,-1,25,\nup,2,4,0,,0,25,\nwalk,1,3,0,,0,,\"WALK, BIKE\"\n",
    );
    folder.write(
        "config.csv",
        "speed,crs,geometry_field_format\nmph,3857,wkt\n",
    );
    folder.write(
        "node.csv",
        "node_id,x_coord,y_coord\n1,111,111\n2,334,111\n3,668,111\n4,334,0\n",
    );
    folder.write(
        "geometry.csv",
        "geometry_id,geometry\ng,\"LINESTRING(111 111,111 222,334 222,334 111)\"\n",
    );
    let map = folder.read("link.csv", "");
    assert_eq!(
        (map.roads()[0].traits.speed, map.count("stray_node_id")),
        (40, 0)
    );
    let trips = [
        ([1.0, 1.0], [6.0, 1.0]),
        ([3.0, 0.0], [1.0, 1.0]),
        ([6.0, 1.0], [1.0, 1.0]),
        ([1.0, 1.0], [3.0, 0.0]),
    ];
    assert_eq!(
        trips.map(|(from, to)| map.drive(from, to)),
        [Some(7), Some(5), None, Some(5)]
    );
    folder.write("movement.csv", "ib_link_id,ob_link_id,type\nout,on,thru\n");
    let map = folder.read(".", "");
    assert_eq!(
        trips.map(|(from, to)| map.drive(from, to)),
        [Some(7), Some(5), None, None]
    );
    // The moves from `out` to `on` and to `up`.
    for (rows, expected) in [
        ("out,on,\"Bus, bike\"\nout,up,\"auto,bus\"", [None, Some(5)]),
        (
            "out,on,bus\nout,on,\nout,walk,walk\nout,walk,all",
            [Some(7), None],
        ),
        ("out,on,my_group\nout,up,\"other,auto\"", [None, Some(5)]),
        ("out,on,bus", [None, None]),
    ] {
        let table = format!("ib_link_id,ob_link_id,allowed_uses\n{rows}\n");
        folder.write("movement.csv", table);
        let map = folder.read(".", "");
        let driven = [trips[0], trips[3]].map(|(from, to)| map.drive(from, to));
        assert_eq!(driven, expected, "{rows}");
        assert_eq!(map.count("restriction_disconnected"), 0);
        let unknown = rows.matches("my_group").count();
        assert_eq!(map.count("access_unknown"), unknown as u64);
    }
}

#[test]
fn a_road_that_osmnx_has_merged_keeps_one_name_and_its_lesser_class() {
    let row = (
        "1 1, 2 1",
        r#""['tertiary', 'residential']","['Elm Row', 'Oak Row']""#,
    );
    let map = Folder::with("a.csv", drawn("highway,name", &[row])).read("a.csv", "");
    let road = &map.roads()[0];
    assert_eq!(
        (road.traits.class, road.text.name.best()),
        (RoadClass::Residential, "Elm Row")
    );
}

#[test]
fn a_barrier_among_the_points_of_an_openstreetmap_export_blocks_the_road_through_it() {
    for (tags, steps, unknown) in [
        ("bollard,", None, 0),
        ("bollard,yes", Some(2), 0),
        ("moat,", None, 1),
    ] {
        let mut rows = drawn(
            "highway,barrier,motorcar",
            &[("1 1, 2 1, 3 1", "residential,,")],
        );
        let [lon, lat] = course("2 1")[0];
        rows += &format!("\nPOINT({lon} {lat}),,{tags}");
        let map = Folder::with("a.csv", rows).read("a.csv", "");
        assert_eq!(map.drive([1.0, 1.0], [3.0, 1.0]), steps, "{tags}");
        assert_eq!(map.count("barrier_unknown"), unknown);
    }
}

#[test]
fn a_barrier_that_is_on_no_one_road_is_counted_and_a_skipped_one_is_not() {
    let skip = "profile.rules = [{ when.barrier = '*', class = 'skip' }]";
    for (at, keys, count) in [("2 1", "", 1), ("9 9", "", 1), ("2.5 1", skip, 0)] {
        let roads = [
            ("1 1, 2 1, 2.5 1, 3 1", "primary,1,"),
            ("2 0, 2 1, 2 2", "service,0,"),
        ];
        let [lon, lat] = course(at)[0];
        let rows =
            drawn("highway,layer,barrier", &roads) + &format!("\nPOINT({lon} {lat}),,,bollard");
        let map = Folder::with("a.csv", rows).read("a.csv", keys);
        assert_eq!(map.drive([1.0, 1.0], [3.0, 1.0]), Some(2));
        assert_eq!(map.count("barrier_off_road"), count);
    }
}

#[test]
fn an_area_has_the_class_that_its_supplier_means() {
    let overture = "subtype,class,names,has_parts,cartography";
    for (header, values, class) in [
        (overture, "water,water,,,", Some(Class::Water)),
        (overture, "water,dam,,,", None),
        (overture, "developed,industrial,,,", Some(Class::Industrial)),
        (overture, "industrial,industrial,,false,", None),
        (overture, "residential,residential,,,", Some(Class::BuiltUp)),
        (
            overture,
            r#"forest,,,,"{""max_zoom"":15}""#,
            Some(Class::Forest),
        ),
        (overture, r#"forest,,,,"{""max_zoom"":7}""#, None),
        ("featurecla,name", "Ocean,", Some(Class::Sea)),
        ("featurecla,name", "ocean,North Atlantic", None),
        ("MTFCC,NAME,PCICBSA", "G4110,Duluth,Y", Some(Class::City)),
        ("MTFCC,NAME,PCICBSA", "G4110,Proctor,N", Some(Class::Town)),
    ] {
        let rows = format!("WKT,{header}\n\"POLYGON((1 50,1.1 50,1.1 50.1,1 50))\",{values}");
        let folder = Folder::with("a.csv", rows);
        folder.write("b.csv", drawn("highway", &[("1 1, 2 1", "primary")]));
        let map = folder.project("[[sources]]\npath = 'a.csv'\n[[sources]]\npath = 'b.csv'");
        let found = map.unwrap().features().first().map(|it| it.class);
        assert_eq!(found, class, "{values}");
    }
}

#[test]
fn tiger_s_edges_have_their_bridges_and_geofabrik_its_ferries() {
    let road = |header, values| {
        let folder = Folder::with("a.csv", drawn(header, &[("1 1, 2 1", values)]));
        folder.read("a.csv", "").roads()[0].traits
    };
    assert!(
        road("MTFCC,PASSFLG", "S1400,B").bridge && road("ROAD_MTFCC,PASSFLG", "S1400,T").tunnel
    );
    assert_eq!(road("code,fclass", "5160,ferry").class, RoadClass::Ferry);
}
