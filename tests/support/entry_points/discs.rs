//! The entry points that read a disc.

use std::collections::BTreeMap;
use std::fs;
use std::sync::LazyLock;

use kiwic::Fixture;
use kiwic::router::{Request, Router};
use kiwic::search::{Query, Searcher};
use kiwic_emit::Image;
use kiwic_emit::index::{FILES, LOOKUP_FILE};
use kiwic_emit::media::{DiscFiles, MAIN_FILE};

use super::inputs::{each_named, with_one_replaced, written};
use super::samples::{self, Files, owned};
use super::{CROSSROADS, DESTINATIONS, EntryPoint, SMALL_MAP, succeeds};

pub const IMAGE: EntryPoint = EntryPoint {
    name: "image",
    seeds: || {
        let layouts = [
            &[][..],
            &["layout.parcel_list_type=1", "layout.region_record_type=1"],
            &["layout.parcel_list_type=2"],
        ];
        let without_index = |layout: &[&str]| {
            let settings = [layout, &["search.enabled=false"]].concat();
            built("out", &settings, &format!("out/{MAIN_FILE}"))
        };
        layouts.map(without_index).into()
    },
    run: |bytes| {
        let files = [
            (MAIN_FILE, bytes),
            ("METADATA.KWI", b"CHCD::=ISO 8859-1 ;"),
            ("SPEC.KWI", b"SUPERMETA::=A:1 ;"),
        ];
        read_disc(DiscFiles::from_memory(
            files.map(|(name, bytes)| (name.into(), bytes.into())),
        ))
    },
};

pub const ISO: EntryPoint = EntryPoint {
    name: "iso",
    seeds: || {
        let image = built(
            "disc.iso",
            &["layout.parcel_list_type=100", "layout.block_files=true"],
            "disc.iso",
        );
        vec![image[SYSTEM_AREA..].to_vec()]
    },
    run: |bytes| {
        DiscFiles::from_iso_bytes([&[0; SYSTEM_AREA], bytes].concat()).is_ok_and(read_disc)
    },
};

/// No reader looks at the first 16 sectors of an ISO image.
const SYSTEM_AREA: usize = 16 * 2048;

/// The commands that read what another maker's disc holds beside its map.
pub const OLD_DISC: EntryPoint = EntryPoint {
    name: "old_disc",
    seeds: || each_named(&OLD_FILES),
    run: |bytes| {
        with_one_replaced(&OLD_FILES, bytes).is_some_and(|(_, mut files)| {
            files.push(("map.osm".into(), SMALL_MAP.clone()));
            let folder = written(&files);
            let lines = [
                "inspect ./old",
                "diff --form ./old ./old",
                "init ./map.osm --like ./old -o ./project.toml",
            ];
            lines.map(|line| succeeds(folder.path(), line)) == [true; 3]
        })
    },
};

static OLD_FILES: LazyLock<Files> = LazyLock::new(|| {
    let settings = [
        "search.enabled=false",
        "volume.headers=[{record=30,content.hex='3030'}]",
    ];
    let files = [MAIN_FILE, "METADATA.KWI", "SPEC.KWI"].map(|name| {
        let path = format!("old/{name}");
        let bytes = built("old", &settings, &path);
        (path, bytes)
    });
    [
        files.into(),
        owned([("old/LOADING.KWI", samples::loading())]),
    ]
    .concat()
});

pub const QUERY: EntryPoint = EntryPoint {
    name: "query",
    seeds: || {
        [
            "7 High St, Ford",
            "quik stop",
            "hıgh straße 7½ 東京",
            "fuel",
        ]
        .map(Vec::from)
        .into()
    },
    run: |bytes| {
        let image = Image::from_files(disc_with_index(|_| {})).unwrap();
        let mut query = Query::new(String::from_utf8_lossy(bytes));
        query.near = Some([14.51, 35.9]);
        Searcher::new(&image).unwrap().search(&query).is_ok()
    },
};

/// Each page of the look-up file gets its right checksum, so that damage reaches the decoders.
pub const LOOKUP: EntryPoint = EntryPoint {
    name: "lookup",
    seeds: || vec![INDEXED[LOOKUP_FILE].clone()],
    run: |bytes| {
        read_disc(disc_with_index(|file| {
            *file = bytes.into();
            // In so small an index, each section is one page.
            for (page, section) in file.chunks_exact_mut(1024).zip(0..) {
                let mut hasher = crc32fast::Hasher::new_with_initial(section);
                hasher.update(&page[..1020]);
                page[1020..].copy_from_slice(&hasher.finalize().to_be_bytes());
            }
        }))
    },
};

/// The files of the index that the standard describes.
pub const INDEX: EntryPoint = EntryPoint {
    name: "index",
    seeds: || {
        let mut files: Files = INDEXED.clone().into_iter().collect();
        files.retain(|(name, _)| FILES.contains(&name.as_str()) && name != LOOKUP_FILE);
        each_named(&files)
    },
    run: |bytes| {
        with_one_replaced(&Files::from_iter(INDEXED.clone()), bytes)
            .is_some_and(|(_, files)| read_disc(DiscFiles::from_memory(files)))
    },
};

static INDEXED: LazyLock<BTreeMap<String, Vec<u8>>> = LazyLock::new(|| {
    let names = [MAIN_FILE, "METADATA.KWI"].into_iter().chain(FILES);
    (names.map(|name| (name.into(), built("out", &[], &format!("out/{name}"))))).collect()
});

fn disc_with_index(change: impl FnOnce(&mut Vec<u8>)) -> DiscFiles {
    let mut files = INDEXED.clone();
    change(files.get_mut(LOOKUP_FILE).unwrap());
    DiscFiles::from_memory(files)
}

fn read_disc(files: DiscFiles) -> bool {
    let is_valid = kiwic_emit::verify(files.clone()).is_ok_and(|faults| faults.is_empty());
    if let Ok(image) = Image::from_files(files) {
        let request = Request::new([14.51, 35.901], [14.5133, 35.9018]);
        let _ = Router::new(&image).route(&request);
        let _ = image.form();
        if let Ok(mut searcher) = Searcher::new(&image) {
            let _ = searcher.search(&Query::new("7 hihg st"));
            let _ = searcher.search(&Query::nearest("fuel", request.from));
        }
    }
    is_valid
}

fn built(output: &str, settings: &[&str], file: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    Fixture::parse(&[CROSSROADS, DESTINATIONS].concat())
        .unwrap()
        .build(folder.path().join(output), settings)
        .unwrap();
    fs::read(folder.path().join(file)).unwrap()
}
