//! MEME's custom alphabets keep their complements, aliases and case, in every command and stored form.

mod support;

use support::{Folder, ROOT, Run};

/// A file with the alphabet `definition`, whose core symbols in order are `core`, and a motif for `word`.
fn meme(definition: &str, core: &str, word: &str) -> String {
    let row = |letter: char| {
        core.chars()
            .map(|c| if c == letter { "1 " } else { "0 " })
            .collect::<String>()
            + "\n"
    };
    let rows: String = word.chars().map(row).collect();
    format!(
        "MEME version 5\n\nALPHABET \"own\" DNA-LIKE\n{definition}\nEND ALPHABET\n\n\
         MOTIF m\nletter-probability matrix: nsites= 100\n{rows}"
    )
}

/// Hydroxymethylation, with an alias, an ambiguous `H`, and names that look like syntax.
fn modified() -> String {
    let definition = "A \"a ~ \\\"b\\\" = #c\" CC0000 ~ T # the usual pair\nC ~ G\n\
                      h \"5hmC\" ~ 2\nH = ACT\nx = h\nU = T\nN = ACGTh2";
    meme(definition, "ACGTh2", "AhG")
}

/// Each match's start, text and strand.
fn matches(run: Run) -> Vec<String> {
    let brief = |row: Vec<String>| format!("{} {} {}", row[1], row[3], row[5]);
    run.rows().into_iter().map(brief).collect()
}

const READ: &str = "AhG.AHG.ahg.AxG.C2T.C2U.CGT\n";
const FOUND: [&str; 4] = ["0 AhG +", "12 AxG +", "16 AhG -", "20 AhG -"];

#[test]
fn every_engine_and_stored_form_follows_the_definition() {
    let folder = Folder::new().with("m", modified());
    folder.kmps("convert m -o m.pfa", "").ok();
    folder
        .kmps("convert m.pfa --minimize -o small.pfa", "")
        .ok();
    folder.kmps("compile m -o model.kmps", "").ok();
    folder
        .kmps("compile m -p 0.5 --both-strands -o table.kmps", "")
        .ok();
    for arguments in [
        "m --pvalue 0.005",
        "m -p 0.5",
        "m -p 0.5 --engine direct",
        "m.pfa -p 0.5",
        "m.pfa --pvalue 0.005",
        "small.pfa -p 0.5",
        "model.kmps -p 0.5",
        "table.kmps",
    ] {
        let run = folder.kmps(&format!("scan {arguments} --both-strands"), READ);
        assert_eq!(matches(run), FOUND, "{arguments}");
    }
    assert_eq!(
        folder.kmps("convert model.kmps", "").ok(),
        folder.read("m.pfa")
    );
    let scores = folder.kmps("score m", "AhG\nAxG\nAHG\nahg\n").rows();
    assert_eq!(scores[0][1], scores[1][1]);
    assert_eq!([&scores[2][1], &scores[3][1]], ["-inf"; 2]);
    assert!(
        folder
            .kmps("convert m --to openfst", "")
            .err
            .contains("cannot hold")
    );
}

#[test]
fn an_image_with_a_custom_alphabet_opens_in_every_later_release() {
    let image = std::fs::read(format!("{ROOT}/core/tests/fixtures/version-1-custom.kmps")).unwrap();
    assert_eq!(
        matches(Folder::new().with("m", image).kmps("scan m", READ)),
        FOUND
    );
}

#[test]
fn a_definitions_complements_replace_those_of_iupac_and_one_case_stands_for_both() {
    let scan = |file: String, read: &str| {
        Folder::new()
            .with("m", file)
            .kmps("scan m --pvalue 0.005 --both-strands", read)
    };
    let strong = meme("A ~ T\nC ~ G\nS ~ W\nZ = S", "ACGSTW", "ASC");
    assert_eq!(
        matches(scan(strong, "GST.GWT.gwt.azc\n")),
        ["4 ASC -", "8 asc -", "12 azc +"]
    );
    let lower = meme("a ~ t\nc ~ g\n- ~ -", "acgt-", "a-cc");
    assert_eq!(
        matches(scan(lower, "A-CC.gg-t\n")),
        ["0 A-CC +", "5 a-cc -"]
    );
    let unpaired = meme("A\nC\nG\nT\nS\nW", "ACGSTW", "ASC");
    scan(unpaired, "ASC\n").fails(1, &["complement"]);
}

#[test]
fn the_definition_of_plain_dna_gives_a_plain_model() {
    let convert = |file: String| Folder::new().with("m", file).kmps("convert m", "").ok();
    let defined = meme("A ~ T\nC ~ G\nU = T\nN = ACGT", "ACGT", "GA");
    let listed = defined.replace("ALPHABET \"own\" DNA-LIKE", "ALPHABET= ACGT\nnote:");
    assert_eq!(convert(defined.clone()), convert(listed.clone()));
    assert!(!convert(defined.clone()).contains("complements"));
    Folder::new()
        .with("m", defined + &listed)
        .kmps("scan m -p 0.5", "GA\n")
        .ok();
}

#[test]
fn bad_definitions_name_the_line() {
    let fails = |file: String, parts: &[&str]| {
        Folder::new()
            .with("m", file)
            .kmps("consensus m", "")
            .fails(1, parts)
    };
    fails(
        meme("A ~ T\nA ~ G", "AGT", "A"),
        &["line 5", "`A` is in the alphabet twice"],
    );
    fails(
        meme("A ~ T\nN = AG", "AT", "A"),
        &["line 5", "core symbols"],
    );
    fails(meme("A ~ Tt", "AT", "A"), &["line 4", "`Tt`"]);
    let other_pairs = meme("A ~ T\nC ~ G", "ACGT", "A") + &meme("A ~ C\nG ~ T", "ACGT", "A");
    fails(other_pairs, &["a second alphabet"]);
    let pfa = |rules: &str| format!("alphabet a b c\n{rules}\ninitial s 1\nfinal s 1\n");
    fails(pfa("complements a b c"), &["pairs"]);
    fails(pfa("complements a b a c"), &["two complements"]);
    fails(pfa("aliases a b"), &["two meanings"]);
    fails(pfa("aliases xy a"), &["line 2", "`xy`"]);
    fails(pfa("aliases\naliases"), &["line 3", "one line"]);
}
