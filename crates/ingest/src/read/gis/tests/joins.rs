//! Joined tables and tables of restrictions.

use super::{Folder, drawn};
use crate::{Direction, Resources, Settings, ingest};

fn links() -> Folder {
    let rows = [
        ("1 1, 2 1", "101"),
        ("2 1, 3 1", "102"),
        ("2 1, 2 2", "103"),
    ];
    Folder::with("links.csv", drawn("id", &rows))
}

/// A dBASE table whose columns are texts of eight characters.
fn dbase(names: &[&str], rows: &[&[&str]]) -> Vec<u8> {
    let mut bytes = vec![3, 0, 0, 0];
    bytes.extend((rows.len() as u32).to_le_bytes());
    bytes.extend((33 + 32 * names.len() as u16).to_le_bytes());
    bytes.extend((1 + 8 * names.len() as u16).to_le_bytes());
    bytes.resize(32, 0);
    for name in names {
        bytes.extend(format!("{name:\0<11}C\0\0\0\0\x08{:\0<15}", "").bytes());
    }
    bytes.push(b'\r');
    for row in rows {
        bytes.push(b' ');
        bytes.extend(row.iter().flat_map(|cell| format!("{cell:8}").into_bytes()));
    }
    bytes
}

#[test]
fn fields_come_through_a_chain_of_tables_in_any_format_and_order() {
    let folder = links();
    folder.write(
        "a.csv",
        "Attributes\nlink;name_id;oneway\n1,03E+02;8;\n101.0;7;-1\n",
    );
    folder.write(
        "n.dbf",
        dbase(
            &["NAME_ID", "LANG", "NAME"],
            &[
                &["7", "cy", "Stryd"],
                &["8", "en", "Lane"],
                &["7", "en", "Street"],
            ],
        ),
    );
    let keys = |when: &str| {
        format!(
            "as = 'road'\nname = 'n_name'\njoins = [{{ path = 'a.csv', key = 'id', table_key = 'link' }},
             {{ path = 'n.dbf', key = 'name_id', prefix = 'n_', when = {{ {when} }} }}]"
        )
    };
    let map = folder.read("links.csv", &keys("lang = 'en'"));
    assert_eq!(map.road_names(), ["Street", "", "Lane"]);
    assert_eq!(map.roads()[0].traits.direction, Direction::Backward);
    assert_eq!(
        map.samples("join_unmatched"),
        ["links.csv row 3: key \"102\""]
    );
    assert_eq!(map.count("join_key_repeated"), 0);
    let unsure = folder.read("links.csv", &keys(""));
    assert_eq!(
        unsure.samples("join_key_repeated"),
        ["n.dbf row 3: key \"7\""]
    );
}

#[test]
fn a_table_takes_its_shapes_from_another_or_runs_between_its_nodes() {
    let folder = Folder::with(
        "t.csv",
        "name,shape,a,b,kind\nBent,s,1,2,wkt\nStraight,,2,3,\nLost,,9,9,\n",
    );
    folder.write("s.csv", drawn("shape", &[("1 1, 1 2, 3 2, 3 1", "s")]));
    folder.write(
        "n.csv",
        "id,x,y\n1,0.001,0.001\n2,0.003,0.001\n3,0.008,0.001\n",
    );
    let keys = "as = 'road'\njoins = [{ path = 's.csv', key = 'shape', gives = 'shape' },
        { path = 'n.csv', key = 'a', table_key = 'id', gives = 'start' },
        { path = 'n.csv', key = 'b', table_key = 'id', gives = 'end' }]";
    let map = folder.read("t.csv", keys);
    assert_eq!(map.drive([1.0, 1.0], [8.0, 1.0]), Some(9));
    assert_eq!(map.samples("no_geometry"), ["t.csv row 4"]);
}

#[test]
fn a_join_that_cannot_work_names_its_key() {
    let folder = links();
    folder.write("a.csv", "link,name\n5,A\n");
    for (join, words) in [
        ("key = 'idd'", ["joins[0].key", "did you mean `id`"]),
        ("key = 'id'", ["joins[0].table_key", "`link`"]),
        (
            "key = 'id', table_key = 'link'",
            ["a.csv", "no row has any of the keys"],
        ),
        (
            "key = 'id', table_key = 'link', gives = 'shape'",
            ["a.csv", "geometry"],
        ),
        ("key = 'id', gives = 'start'", ["joins", "`end`"]),
    ] {
        folder.refuses(
            "links.csv",
            &format!("as = 'road'\njoins = [{{ path = 'a.csv', {join} }}]"),
            &words,
        );
    }
}

#[test]
fn a_join_that_spills_gives_each_row_its_own_partner() {
    const ROWS: usize = 30_000;
    let point = |id| format!("{id},{},1\n", id as f64 / 1e4);
    let folder = Folder::with(
        "p.csv",
        format!("id,x,y\n{}", (0..ROWS).map(point).collect::<String>()),
    );
    let named = (0..ROWS).rev().map(|id| format!("{id},Place {id}\n"));
    folder.write("n.csv", format!("id,name\n{}", named.collect::<String>()));
    let mut settings: Settings = toml::from_str(
        "sources = [{ path = '', as = 'place', joins = [{ path = 'n.csv', key = 'id' }] }]",
    )
    .unwrap();
    settings.sources[0].path = folder.path("p.csv");
    settings.resolve_paths(&folder.path(""));
    let tight = Resources {
        memory: Some(64 << 20),
        ..Resources::default()
    };
    let map = super::Map(ingest(&settings, &tight).unwrap());
    assert!(
        map.names()
            .into_iter()
            .eq((0..ROWS).map(|id| format!("Place {id}")))
    );
}

#[test]
fn restrictions_are_read_in_any_format_under_the_supplier_s_names() {
    let folder = links();
    folder.write("e.csv", "from,to\n1.01E+02,1.02E+02\n");
    folder.write(
        "t.dbf",
        dbase(
            &["A", "B", "CODE"],
            &[
                &["101", "102", "7"],
                &["101", "103", "9"],
                &["103", "102", "4"],
            ],
        ),
    );
    let mapped = "'t.dbf'\nroads.restriction_table = { from = 'a', to = 'b', type = 'code', types = { 7 = 'no', 9 = 'skip' } }";
    let keys = |table| format!("as = 'road'\nroads.id = 'id'\nroads.restrictions = {table}");
    for (table, unreadable) in [("'e.csv'", 0), (mapped, 1)] {
        let map = folder.read("links.csv", &keys(table));
        assert_eq!(
            [[3.0, 1.0], [2.0, 2.0]].map(|to| map.drive([1.0, 1.0], to)),
            [None, Some(2)]
        );
        assert_eq!(map.count("restriction_row_unreadable"), unreadable);
    }
    folder.refuses(
        "links.csv",
        &keys("'t.dbf'"),
        &["t.dbf", "`CODE`", "restriction_table.from"],
    );
}

#[test]
fn a_joined_field_is_not_hidden_by_one_that_has_its_first_ten_letters() {
    let folder = Folder::with("a.csv", drawn("ID,STREETNAME", &[("0 0, 1 0", "1,Oak")]));
    folder.write("b.csv", "ID,STREETNAME_FULL\n1,Oak Avenue\n");
    let keys = "as = 'road'\nname = 'STREETNAME_FULL'\njoins = [{ path = 'b.csv', key = 'ID' }]";
    assert_eq!(folder.read("a.csv", keys).road_names(), ["Oak Avenue"]);
}
