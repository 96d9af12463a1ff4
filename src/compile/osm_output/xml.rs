//! OSM XML.

use std::fmt;
use std::io::{self, Write};

use super::{FIXED_PER_DEGREE, Member, Run, Tags};

pub(super) const HEAD: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\" generator=\"kiwic\">\n";
pub(super) const TAIL: &str = "</osm>\n";

pub(super) fn write_run(run: Run, out: &mut Vec<u8>) -> io::Result<()> {
    match run {
        Run::Nodes(nodes, positions) => {
            for (node, &[lon, lat]) in nodes.iter().zip(positions) {
                let (id, lon, lat) = (node.id, Degrees(lon), Degrees(lat));
                write!(
                    out,
                    r#" <node id="{id}" version="1" lat="{lat}" lon="{lon}""#
                )?;
                if node.tags.is_empty() {
                    writeln!(out, "/>")?;
                } else {
                    writeln!(out, ">")?;
                    close("node", &node.tags, out)?;
                }
            }
        }
        Run::Ways(ways) => {
            for way in ways {
                writeln!(out, r#" <way id="{}" version="1">"#, way.id)?;
                for node in &way.nodes {
                    writeln!(out, r#"  <nd ref="{node}"/>"#)?;
                }
                close("way", &way.tags, out)?;
            }
        }
        Run::Relations(relations) => {
            for relation in relations {
                writeln!(out, r#" <relation id="{}" version="1">"#, relation.id)?;
                for (role, member) in &relation.members {
                    let (kind, id) = match member {
                        Member::Node(id) => ("node", id),
                        Member::Way(id) => ("way", id),
                    };
                    writeln!(out, r#"  <member type="{kind}" ref="{id}" role="{role}"/>"#)?;
                }
                close("relation", &relation.tags, out)?;
            }
        }
    }
    Ok(())
}

fn close(element: &str, tags: &Tags, out: &mut Vec<u8>) -> io::Result<()> {
    for (key, value) in tags {
        writeln!(
            out,
            r#"  <tag k="{}" v="{}"/>"#,
            Escaped(key),
            Escaped(value)
        )?;
    }
    writeln!(out, " </{element}>")
}

struct Degrees(i64);

impl fmt::Display for Degrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.abs());
        write!(
            f,
            "{sign}{}.{:07}",
            size / FIXED_PER_DEGREE,
            size % FIXED_PER_DEGREE
        )
    }
}

struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '<' | '>' | '&' | '"' | ..' ' => write!(f, "&#{};", u32::from(c)),
            _ => fmt::Write::write_char(f, c),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angle_between_minus_one_and_zero_keeps_its_sign() {
        assert_eq!(Degrees(-5).to_string(), "-0.0000005");
        assert_eq!(Degrees(1_799_000_000).to_string(), "179.9000000");
    }

    #[test]
    fn markup_in_a_name_stays_text() {
        assert_eq!(
            Escaped("<\"é\"&\n").to_string(),
            "&#60;&#34;é&#34;&#38;&#10;"
        );
    }
}
