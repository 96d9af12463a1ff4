//! The server of `kiwic view`. The page itself is tested in a browser, among the real tests.

use crate::support::lakeside::{Lakeside, TOWN};
use crate::support::viewer::Viewer;

#[test]
fn the_page_is_served_on_loopback_under_a_strict_policy() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    assert!(viewer.url.starts_with("http://127.0.0.1:"));
    let page = viewer.get("/");
    assert!(page.body.contains("<title>"));
    assert!(
        page.head
            .contains("Content-Security-Policy: default-src 'none'; script-src 'self';")
    );
    assert!(!page.head.contains("unsafe-") && !page.head.contains("Access-Control"));
}

#[test]
fn another_host_name_another_method_and_files_on_disk_are_refused() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    assert_eq!(viewer.send("GET /api/image", "maps.example").status, 403);
    assert_eq!(viewer.send("POST /api/image", viewer.address()).status, 405);
    for target in ["/lakeside.osm", "/out/ALLDATA.KWI", "/out/../lakeside.osm"] {
        assert_eq!(viewer.get(target).status, 404, "{target}");
    }
}

#[test]
fn the_map_is_the_picture_that_render_draws() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    let map = viewer
        .get("/api/map?centre=14.5%2C36&scale=20000&size=900x700&parcels=true")
        .json();
    sandbox.line("render out -o map.svg --center 14.5,36 --scale 20000 --size 900x700 --parcels --no-keys").succeeds();
    assert_eq!(
        map["svg"].as_str().unwrap().as_bytes(),
        sandbox.read("map.svg")
    );
}

#[test]
fn a_parcel_lists_its_records_and_the_bytes_that_are_in_the_file() {
    let map = Lakeside::new();
    let sandbox = map.built();
    let parcel = Viewer::start(&sandbox, "out")
        .get(&format!("/api/parcel?level=0&at={}", map.at([15, 5])))
        .json();
    let rows = |table: usize| {
        serde_json::from_value::<Vec<Vec<String>>>(parcel["tables"][table]["rows"].clone()).unwrap()
    };
    assert!(
        rows(0)
            .iter()
            .any(|link| link[2] == "Mill Lane" && link[3] == "778"),
        "{:?}",
        rows(0)
    );
    assert!(rows(2).iter().any(|name| name[0] == TOWN));
    let file = sandbox.read("out/ALLDATA.KWI");
    let fields: Vec<_> = rows(3).into_iter().filter(|row| row.len() > 1).collect();
    assert!(fields.len() > 50);
    for field in fields {
        let bytes: Vec<_> = field[1]
            .split_whitespace()
            .map(|byte| u8::from_str_radix(byte, 16).unwrap())
            .collect();
        assert!(
            file[field[0].parse().unwrap()..].starts_with(&bytes),
            "{field:?}"
        );
    }
}

#[test]
fn a_route_is_that_of_the_route_command() {
    let map = Lakeside::new();
    let sandbox = map.built();
    let (from, to) = (map.at([-10, -5]), map.at([20, 4]));
    let served =
        Viewer::start(&sandbox, "out").get(&format!("/api/route?from={from}&to={to}&by=distance"));
    assert_eq!(
        served.json(),
        sandbox
            .line(&format!(
                "route out --from {from} --to {to} --by distance --json"
            ))
            .json()
    );
}

#[test]
fn a_bad_question_gets_its_reason_and_the_server_lives_on() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    for (target, status, reason) in [
        ("map", 400, "centre is missing"),
        ("map?centre=0,0&scale=inf&size=99x99", 400, "scale:"),
        ("map?centre=0,0&scale=5000&size=99999x99", 400, "size:"),
        (
            "map?centre=0,0&scale=5000&size=99x99&level=9",
            400,
            "no level 9",
        ),
        ("parcel?level=0&at=0,0", 422, "no parcel"),
        ("route?from=0,0&to=1,1", 422, "road"),
    ] {
        let response = viewer.get(&format!("/api/{target}"));
        assert_eq!(response.status, status, "{target}");
        assert!(
            response.body.contains(reason),
            "{target}: {}",
            response.body
        );
    }
    assert_eq!(viewer.get("/api/image").json()["name"], "out");
}

#[test]
fn requests_that_are_huge_unfinished_or_not_http_hold_up_nobody() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    let head = format!("GET / HTTP/1.1\r\nHost: {}\r\n", viewer.address());
    let requests = [
        format!("{head}Content-Length: 1000000000000000\r\n\r\n"),
        format!("{head}Content-Length: 5000\r\n\r\nhalf"),
        format!("{head}Transfer-Encoding: chunked\r\n\r\nffff\r\n"),
        format!("{head}Content-Length: -1\r\n\r\n"),
        head,
        "\0\u{1}\r\n\r\n".into(),
    ];
    let copies = requests.iter().flat_map(|request| [request; 8]);
    let _still_open: Vec<_> = copies.map(|request| viewer.open(request)).collect();
    assert_eq!(viewer.get("/api/image").json()["name"], "out");
}

#[test]
fn a_port_in_use_is_a_fault_of_the_machine() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    let port = viewer.address().trim_start_matches("127.0.0.1:");
    sandbox
        .line(&format!("view out --port {port}"))
        .exits(3)
        .says("--port 0");
}
