//! Meshes, drawings and CAD files: read as they are meant, and refused when they are damaged.

use std::f64::consts::PI;
use std::io::Write;

use fairline_formats::{Content, Document, Format, PointOptions, Units, WriteOptions, parts, stream_mesh};
use glam::DVec3;

const HOSTILE: &str = "it's <b>&\"\\ ^J,; 屋根 🚗";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn opened(name: &str) -> Document {
    Document::from_bytes(&fixture(name)).unwrap()
}

fn written(document: &Document, format: Format) -> Vec<u8> {
    document.to_bytes(format, HOSTILE, &WriteOptions::default()).unwrap()
}

fn area(document: &Document) -> f64 {
    document.to_mesh(None).unwrap().0.area()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn version_1_with_surfaces_opens_whole() {
    let document = opened("version-1-surfaces.json");
    assert!((area(&document) - (50.0 * PI + 0.5)).abs() < 0.05);
    assert_eq!(written(&document, Format::Fairline), fixture("version-1-surfaces.json"));
}

#[test]
fn polygons_keep_their_area_and_share_their_corners() {
    for (name, vertices) in [("polygons.obj", 10), ("polygons.ply", 4), ("polygons.off", 4), ("polygons.stl", 4)] {
        let document = Document::from_bytes(&gzipped(&fixture(name))).unwrap();
        assert!((area(&document) - 4.0).abs() < 1e-9, "{name}");
        assert_eq!(document.meshes[0].mesh.vertices().len(), vertices, "{name}");
    }
    assert_eq!(opened("polygons.ply").units, Units::Centimetres);
}

#[test]
fn meshes_come_back_from_every_format_at_their_size() {
    for format in [Format::Stl, Format::Obj, Format::Ply, Format::Off, Format::Glb] {
        let mut back = Document::from_bytes(&written(&opened("polygons.ply"), format)).unwrap();
        back.convert_to(Units::Millimetres).unwrap();
        assert!((area(&back) - 400.0).abs() < 1e-3, "{format:?}");
    }
}

#[test]
fn a_drawing_is_read_at_full_scale_with_y_upwards() {
    let mut document = opened("drawing.svg");
    document.convert_to(Units::Millimetres).unwrap();
    let arc = &document.curves.iter().find(|entry| entry.name == "arc").unwrap().curve;
    let (start, end) = arc.domain();
    assert!((arc.length() - 20.0 * PI).abs() < 1e-9);
    assert!((arc.point(start.midpoint(end)) - arc.point(start)).distance(DVec3::new(20.0, 20.0, 0.0)) < 1e-9);
    assert!(
        document.curves.iter().any(|entry| entry.curve.is_closed() && (entry.curve.length() - 20.0 * PI).abs() < 1e-9)
    );
    assert!(document.notes.concat().contains("1 × text"), "{:?}", document.notes);
}

#[test]
fn curves_faces_and_names_come_back() {
    let mut document = opened("version-1.json");
    document.surfaces = opened("version-1-surfaces.json").surfaces;
    (document.curves[0].name, document.surfaces[0].name) = (HOSTILE.repeat(9), HOSTILE.to_owned());
    for format in [Format::Step, Format::Iges, Format::Dxf, Format::Svg] {
        let mut back = Document::from_bytes(&written(&document, format)).unwrap();
        back.convert_to(document.units).unwrap();
        assert_eq!(back.curves[0].name, document.curves[0].name, "{format:?}");
        assert!((back.curves[1].curve.length() - PI / 2.0).abs() < 1e-6, "{format:?}");
        if matches!(format, Format::Step | Format::Iges) {
            assert_eq!(back.curves[0], document.curves[0]);
            assert_eq!(
                (back.surfaces[0].name.as_str(), &back.surfaces[0].face.surface),
                (HOSTILE, &document.surfaces[0].face.surface)
            );
            assert!((area(&back) / area(&document) - 1.0).abs() < 1e-3, "{format:?}");
        }
    }
}

#[test]
fn faces_whose_corners_have_an_unknown_name_are_not_dropped_in_silence() {
    let renamed = String::from_utf8(fixture("polygons.ply")).unwrap().replace("vertex_index", "corners");
    assert!(Document::from_bytes(renamed.as_bytes()).unwrap_err().cause.contains("vertex_indices"));
}

#[test]
fn what_asks_for_too_much_is_refused_at_once() {
    let huge_ply = String::from_utf8(fixture("polygons.ply")).unwrap().replace("vertex 4", "vertex 400000000");
    let looping_dxf = "0\nSECTION\n2\nBLOCKS\n0\nBLOCK\n2\nA\n0\nINSERT\n2\nA\n0\nENDBLK\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\nINSERT\n2\nA\n0\nENDSEC\n0\nEOF\n";
    let nested_step = format!("ISO-10303-21;HEADER;ENDSEC;DATA;#1=A({});ENDSEC;END-ISO-10303-21;", "(".repeat(100_000));
    for (bytes, cause) in [
        (huge_ply.into_bytes(), ""),
        (b"OFF\n400000000 400000000 0\n0 0 0\n".to_vec(), ""),
        (gzipped(&vec![b' '; 1 << 20]).repeat(300), "unpacks to over"),
        (looping_dxf.into(), "nested"),
        (nested_step.into_bytes(), "nested"),
        (br##"<svg><g id="a"><use href="#a"/><use href="#a"/></g></svg>"##.to_vec(), "nested"),
    ] {
        let error = Document::from_bytes(&bytes).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}

fn samples() -> Vec<(Format, Vec<u8>)> {
    let mut document = opened("version-1-surfaces.json");
    document.curves = opened("version-1.json").curves;
    let mut samples = Vec::from(
        [Format::Fairline, Format::Step, Format::Iges, Format::Dxf].map(|format| (format, written(&document, format))),
    );
    samples.extend(
        [Format::Stl, Format::Ply, Format::Glb].map(|format| (format, written(&opened("polygons.obj"), format))),
    );
    samples.push((Format::Svg, fixture("drawing.svg")));
    samples
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    /// A closing line may be lost with no loss of content.
    const ENDING: usize = 90;
    for (format, bytes) in samples() {
        for length in (0..bytes.len() - ENDING).step_by(1 + bytes.len() / 300) {
            assert!(
                Content::from_bytes(&bytes[..length], Some(format), &PointOptions::default()).is_err(),
                "{format:?} at {length}"
            );
        }
    }
}

#[test]
fn a_corrupted_file_is_refused_or_gives_a_sound_document() {
    let mut rng = fastrand::Rng::with_seed(1);
    let texts = ["polygons.obj", "polygons.ply", "polygons.off", "polygons.stl", "points.csv"].map(fixture);
    for bytes in samples().into_iter().map(|sample| sample.1).chain(texts) {
        for _ in 0..400 {
            let (mut bytes, at) = (bytes.clone(), rng.usize(..bytes.len()));
            match rng.u8(..3) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes[at] = b"0123456789-.e"[rng.usize(..13)],
                _ => drop(bytes.drain(at..(at + rng.usize(..20)).min(bytes.len()))),
            }
            if let Ok(document) = Document::from_bytes(&bytes) {
                Document::from_bytes(&written(&document, Format::Fairline)).unwrap();
            }
        }
    }
}

#[test]
fn version_1_of_lines_regions_and_features_opens_whole() {
    let lines = opened("version-1-lines.json");
    assert_eq!(lines.curves[0].track.as_ref().unwrap().kind.unwrap().words(), ["greater", "maximum"]);
    assert_eq!(written(&lines, Format::Fairline), fixture("version-1-lines.json"));
    let region = parts::read_region(&fixture("version-1-region.json")).unwrap();
    assert_eq!((region.triangles(), parts::write_region(&region)), (&[1, 4][..], fixture("version-1-region.json")));
    let (feature, units) = parts::read_feature(&fixture("version-1-feature.json")).unwrap();
    assert_eq!(
        (feature.shape().vertices()[3], parts::write_feature(&feature, units)),
        (DVec3::new(0.0, 0.0, 3.0), fixture("version-1-feature.json"))
    );
}

#[test]
fn a_mesh_of_many_blocks_is_streamed_whole_and_its_faults_keep_their_lines() {
    const TRIANGLES: usize = 12_000;
    let streamed = |bytes: &[u8]| stream_mesh(bytes, bytes.len() as u64).map(Option::unwrap);
    // A strip of right triangles with legs of 1 and 2, in which every face is continued on a second line.
    let vertices =
        (0..TRIANGLES + 2).map(|index| format!("v {}.000000 {}.000000 0.000000\n", index / 2, index % 2 * 2));
    let faces = (1..=TRIANGLES).map(|first| format!("f {first} {} \\\n{}\n", first + 1, first + 2));
    let text: String = vertices.chain(faces).collect();
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let strip = streamed(text.as_bytes()).unwrap();
    let spellings = [text.replace('\n', "\r\n").into_bytes(), text.replace('\n', "\r").into_bytes(), wide];
    for bytes in spellings.into_iter().chain([Format::Obj, Format::Off, Format::Stl].map(|own| written(&strip, own))) {
        let mesh = streamed(&bytes).unwrap().meshes.remove(0).mesh;
        assert_eq!((mesh.vertices().len(), mesh.triangles().len()), (TRIANGLES + 2, TRIANGLES));
        assert_eq!(mesh.area(), TRIANGLES as f64);
    }
    for ending in ["v 1 2 x", "f 1 2 \\\n99999", "f 1 2 \\", "v \u{1}"] {
        assert_eq!(streamed((text.clone() + ending).as_bytes()).unwrap_err().line, Some(3 * TRIANGLES + 3), "{ending}");
    }
    let packed = gzipped(text.as_bytes());
    assert_eq!(stream_mesh(&packed[..], packed.len() as u64), Ok(None));
}
