//! Triangle meshes.
//!
//! This is an inner crate. Programs should depend on `fairline`, which exports the stable part of it.

mod bending;
mod builder;
mod edit;
mod error;
pub mod example;
mod features;
mod mesh;
mod search;
mod section;
mod select;
mod sew;

pub use builder::MeshBuilder;
pub use edit::MeshEdit;
pub use error::MeshError;
pub use features::{
    Cut, CutOptions, DeformOptions, Deformed, Deformer, Feature, Lattice, PasteOptions, Pasted, cut, deform, paste,
    paste_loosely,
};
pub use mesh::Mesh;
pub use search::{Hit, Index, MeshSearch};
pub use section::{Polyline, SectionOptions, section};
pub use select::{Band, Network, Region, SelectOptions, Selection, select};
