//! The page of `kiwic view` in a browser. Screenshots are left in `target/tmp`.

mod browser;

use self::browser::{Browser, Point, WINDOW};
use crate::support::lakeside::{Lakeside, TOWN};
use crate::support::picture::{Picture, WATER};
use crate::support::viewer::Viewer;
use crate::support::{Sandbox, real_data};

const MIDDLE: Point = [WINDOW[0] / 2.0, WINDOW[1] / 2.0];

/// Waits until the picture of the present view is shown.
fn settle(page: &mut Browser) {
    page.value("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
    page.wait_for(
        "document.querySelector('#map').ariaBusy == 'false' && document.fonts.status == 'loaded'",
    );
}

fn open(viewer: &Viewer, view: &str) -> Browser {
    let mut page = Browser::open(&format!("{}#{view}", viewer.url));
    settle(&mut page);
    page
}

/// Where the town's name is on the screen.
#[track_caller]
fn town(page: &mut Browser) -> Point {
    page.middle_of("[...document.querySelectorAll('#labels text')].find(text => text.textContent.includes('R&D'))")
}

#[track_caller]
fn assert_near(found: Point, expected: Point) {
    let distance = (found[0] - expected[0]).hypot(found[1] - expected[1]);
    assert!(distance < 4.0, "{found:?} is not at {expected:?}");
}

#[track_caller]
fn assert_clean(page: &Browser, viewer: &Viewer) {
    assert_eq!(page.errors(), [""; 0]);
    let requests = page.requests();
    assert!(requests.len() > 5);
    assert!(
        requests.iter().all(|url| url.starts_with(&viewer.url)),
        "{requests:?}"
    );
}

/// Where a point of the lakeside map shows when its corner is in the middle at 1:20,000.
fn on_screen([east, north]: [i32; 2]) -> Point {
    let pixels = 111.195 / (20_000.0 * 0.0254 / 96.0);
    [
        MIDDLE[0] + f64::from(east) * pixels * 36_f64.to_radians().cos(),
        MIDDLE[1] - f64::from(north) * pixels,
    ]
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_map_follows_the_mouse_and_the_keys_through_the_levels_and_across_180_degrees() {
    let map = Lakeside::around([180.0, 36.0]);
    let sandbox = map.built();
    let viewer = Viewer::start(&sandbox, "out");
    let mut page = open(&viewer, "179.998,36.012,10000");
    let start = town(&mut page);

    page.drag([900.0, 600.0], [600.0, 700.0]);
    settle(&mut page);
    assert_near(town(&mut page), [start[0] - 300.0, start[1] + 100.0]);
    assert!(
        page.value("location.hash")
            .as_str()
            .unwrap()
            .starts_with("#-179.99")
    );
    assert_eq!(
        page.value("document.querySelector('#panel').hidden"),
        true,
        "a drag is no click"
    );

    page.press("ArrowLeft");
    settle(&mut page);
    let moved = town(&mut page);
    assert_near(moved, [start[0] - 180.0, start[1] + 100.0]);

    assert_eq!(page.text("#status"), "Level 0, 1:10,000");
    page.wheel(moved, 720.0);
    settle(&mut page);
    assert_eq!(page.text("#status"), "Level 2, 1:80,000");
    assert!((town(&mut page)[0] - moved[0]).abs() < 4.0);
    page.click("#zoom-in");
    settle(&mut page);
    assert_eq!(page.text("#status"), "Level 2, 1:40,000");
    assert_clean(&page, &viewer);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn clicks_switch_layers_open_a_parcel_and_find_a_route_and_names_stay_text() {
    let spur = [("highway", "residential"), ("name", TOWN)];
    let sandbox = Lakeside::new().way(&[[20, 2], [14, 2]], &spur).built();
    let viewer = Viewer::start(&sandbox, "out");
    let mut page = open(&viewer, "14.5,36,20000");
    let lake = on_screen([-3, -3]).map(|pixels| pixels as usize);
    assert_eq!(
        Picture::decode(&page.screenshot("view-lakeside")).at(lake),
        WATER
    );

    for layer in ["parcels", "regions", "heat"] {
        for shown in [true, false] {
            page.click(&format!("#show-{layer}"));
            settle(&mut page);
            assert_eq!(
                page.count(&format!("#picture #{layer} path")) > 0,
                shown,
                "{layer}"
            );
        }
    }

    page.click_at(on_screen([3, 14]));
    page.wait_for("document.querySelector('#selected')");
    assert!(
        page.text("#links").contains("Mill Lane") && !page.text("#links").contains("Lake Road")
    );
    assert!(page.text("#names").contains(TOWN));
    assert!(page.text("#bytes").contains("header size"));
    assert_eq!(page.count("#evil"), 0);

    page.click("#tool-route");
    page.click_at(on_screen([15, 2]).map(f64::round));
    page.press("Escape");
    page.click_at(on_screen([-10, -5]));
    page.click("#close");
    assert_eq!(page.count("#marks *"), 0);
    page.drag(MIDDLE, [MIDDLE[0] - 200.0, MIDDLE[1]]);
    for point in [[-10, -5], [15, 2]] {
        let [x, y] = on_screen(point);
        page.click_at([x - 200.0, y]);
    }
    page.wait_for("document.querySelector('#route')");
    // 14 and 7 thousandths of a degree along meridians, 30 and 5 along parallels.
    assert!(
        page.text("#details h2").starts_with("5.5 km"),
        "{}",
        page.text("#details")
    );
    let steps = page.text("#steps");
    assert!(
        ["Lake Road", "High Street", "Mill Lane", TOWN]
            .iter()
            .all(|name| steps.contains(name)),
        "{steps}"
    );
    assert_eq!(page.count("#evil"), 0);
    assert_clean(&page, &viewer);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_search_box_shows_a_result_and_routes_between_two_and_names_stay_text() {
    let sandbox = Lakeside::new().built();
    let viewer = Viewer::start(&sandbox, "out");
    let mut page = open(&viewer, "14.5,36,20000");
    let search = |page: &mut Browser, text: &str, listed: &str| {
        page.click("#search");
        page.value("document.querySelector('#search').select()");
        page.write(text);
        page.wait_for(&format!(
            "document.querySelector('#hits li')?.textContent.includes({listed:?})"
        ));
    };
    search(&mut page, "nowhere-at-all", "Nothing found");
    search(&mut page, "lake ro", "Lake Road");
    assert!(page.text("#hits").contains(TOWN));
    page.screenshot("view-search");
    page.press("Enter");
    page.wait_for("document.querySelector('#found')");
    settle(&mut page);
    assert_eq!(page.text("#status"), "Level 0, 1:5,000");
    assert_near(page.middle_of("document.querySelector('#found')"), MIDDLE);

    page.click("#start-here");
    search(&mut page, "MILL LN", "Mill Lane");
    page.click("#hit-0");
    page.wait_for("document.querySelector('#route')");
    let steps = page.text("#steps");
    let place = |name| steps.find(name).expect(&steps);
    assert!(place("Lake Road") < place("Mill Lane"), "{steps}");
    assert_eq!(page.count("#evil"), 0);
    assert_clean(&page, &viewer);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn monaco_opens_on_its_streets_and_can_be_inspected_and_driven() {
    let sandbox = Sandbox::new();
    sandbox
        .kiwic(["build", &real_data("osm/monaco.osm.pbf"), "-o", "monaco"])
        .succeeds();
    let viewer = Viewer::start(&sandbox, "monaco");
    let mut page = open(&viewer, "");
    assert!(page.text("#status").starts_with("Level 0"));
    assert!(page.text("#labels").contains("Monte-Carlo"));
    let sea = Picture::decode(&page.screenshot("view-monaco")).share(WATER);
    assert!((0.2..0.7).contains(&sea), "{sea}");

    page.click("#tool-route");
    page.click_at([MIDDLE[0] + 100.0, MIDDLE[1] - 200.0]);
    page.click_at([MIDDLE[0] - 200.0, MIDDLE[1] + 200.0]);
    page.wait_for("document.querySelector('#route')");
    assert!(page.count("#steps li") > 3);
    page.screenshot("view-monaco-route");

    for control in [
        "#tool-parcel",
        "#show-parcels",
        "#show-regions",
        "#show-heat",
        "#zoom-out",
    ] {
        page.click(control);
    }
    settle(&mut page);
    page.click_at(MIDDLE);
    page.wait_for("document.querySelector('#selected')");
    page.click("#bytes summary");
    assert_eq!(page.count("#bytes tbody tr"), 300);
    page.screenshot("view-monaco-parcel");
    assert_clean(&page, &viewer);
}
