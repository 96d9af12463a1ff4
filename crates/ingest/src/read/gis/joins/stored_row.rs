//! A decoded row in the form in which it waits in a spill store.

use bincode::{Decode, Encode};

use crate::read::gis::geometry::figure::{Coordinate, Role};
use crate::read::gis::tables::record::Record;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::{JoinedGeometry, reasons};

const ROLES: [Role; 5] = [
    Role::Points,
    Role::Line,
    Role::Shell,
    Role::Hole,
    Role::Ring,
];

#[derive(Default, PartialEq, Encode, Decode)]
pub(super) struct StoredRow {
    pub(super) values: Vec<String>,
    /// Each part with the place of its role in [`ROLES`].
    parts: Vec<(u8, Vec<Coordinate>)>,
    runs_between_nodes: bool,
    state: State,
}

/// Reasons go by their names.
#[derive(Default, PartialEq, Encode, Decode)]
enum State {
    #[default]
    Sound,
    Mended(String),
    Void(String),
    Bad(String),
}

fn code(role: Role) -> u8 {
    ROLES.iter().take_while(|&&other| other != role).count() as u8
}

impl StoredRow {
    pub(super) fn of(row: Decoded<&Record>, slots: &[usize], with_geometry: bool) -> Self {
        let flawed = |state| Self {
            state,
            ..Self::default()
        };
        let record = match row {
            Ok(record) => record,
            Err(Flaw::Void(reason)) => return flawed(State::Void(reason.name().into())),
            Err(Flaw::Bad(cause) | Flaw::Fatal(cause)) => return flawed(State::Bad(cause)),
        };
        let value = |&slot: &usize| record.values.get(slot).unwrap_or_default().to_owned();
        let parts = record.figure.parts().filter(|_| with_geometry);
        Self {
            values: slots.iter().map(value).collect(),
            parts: parts
                .map(|(role, points)| (code(role), points.to_vec()))
                .collect(),
            runs_between_nodes: record.runs_between_nodes,
            state: record
                .mended
                .map_or(State::Sound, |it| State::Mended(it.name().into())),
        }
    }

    pub(super) fn lacks(&self, geometry: JoinedGeometry) -> bool {
        match geometry {
            JoinedGeometry::Shape | JoinedGeometry::Start => self.parts.is_empty(),
            JoinedGeometry::End => self.runs_between_nodes && self.parts[0].1.len() == 1,
        }
    }

    /// Adds the values of a table's row, and what it [lacks](Self::lacks) of its geometry.
    pub(super) fn take_from(&mut self, other: &Self, geometry: Option<JoinedGeometry>) {
        self.values.extend_from_slice(&other.values);
        if self.state == State::Sound
            && let State::Mended(reason) = &other.state
        {
            self.state = State::Mended(reason.clone());
        }
        let point = other.parts.first().and_then(|(_, points)| points.first());
        match (geometry.filter(|&it| self.lacks(it)), point) {
            (Some(JoinedGeometry::Shape), _) => self.parts.clone_from(&other.parts),
            (Some(JoinedGeometry::Start), Some(&point)) => {
                self.parts.push((code(Role::Line), vec![point]));
                self.runs_between_nodes = true;
            }
            (Some(JoinedGeometry::End), Some(&point)) => self.parts[0].1.push(point),
            _ => {}
        }
    }

    pub(super) fn restore(
        self,
        slots: impl Iterator<Item = usize>,
        record: &mut Record,
    ) -> Decoded {
        let named = |name: &str| reasons().find(|reason| reason.name() == name);
        match self.state {
            State::Sound => {}
            State::Mended(name) => record.mended = named(&name),
            State::Void(name) => return Err(named(&name).map_or(Flaw::Bad(name), Flaw::Void)),
            State::Bad(cause) => return Err(Flaw::Bad(cause)),
        }
        for (slot, value) in slots.zip(&self.values) {
            record.values.set(slot, value)?;
        }
        for (role, points) in self.parts {
            points
                .into_iter()
                .try_for_each(|point| record.figure.push(point))?;
            record.figure.end_part(ROLES[usize::from(role)]);
        }
        record.runs_between_nodes = self.runs_between_nodes;
        Ok(())
    }
}
