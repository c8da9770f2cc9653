//! `kmps compare`.

mod support;

use std::collections::HashMap;

use support::{Folder, Run, test_data};

fn coin(heads: f64, stop: f64) -> String {
    let end = if stop == 0.0 {
        "endless".into()
    } else {
        format!("final s {stop}")
    };
    format!(
        "alphabet a b\ninitial s 1\narc s a s {heads}\narc s b s {}\n{end}\n",
        1.0 - stop - heads
    )
}

fn folder() -> Folder {
    Folder::new()
        .with("fair", coin(0.25, 0.5))
        .with("biased", coin(0.375, 0.5))
        .with("only-a", coin(0.5, 0.5))
}

struct Report(HashMap<String, String>);

impl Report {
    #[track_caller]
    fn of(run: Run) -> Self {
        Report(
            run.rows()
                .into_iter()
                .map(|row| (row[0].clone(), row[1].clone()))
                .collect(),
        )
    }

    #[track_caller]
    fn number(&self, name: &str) -> f64 {
        self.0[name].parse().unwrap()
    }

    #[track_caller]
    fn assert(&self, name: &str, expected: f64) {
        assert!(
            (self.number(name) - expected).abs() < 1e-9,
            "{name}: {:?}",
            self.0
        );
    }
}

#[test]
fn deterministic_models_get_exact_values_and_labelled_brackets() {
    let folder = folder();
    let report = Report::of(folder.kmps("compare fair biased --budget 1e4", ""));
    assert_eq!(
        (&*report.0["equivalent"], &*report.0["witness"]),
        ("no", "a")
    );
    report.assert("coemission", 2.0 / 7.0);
    report.assert("l2", (8.0f64 / 27.0 - 2.0 / 7.0).sqrt());
    report.assert("entropy_bits", 3.0);
    report.assert("kl_bits", 1.0 - 3f64.log2() / 2.0);
    report.assert("max", 0.0625);
    assert!(report.number("l1_lower") < report.number("l1_upper") && !report.0.contains_key("l1"));
    assert!(
        (report.number("l1_estimate") - report.number("l1_lower")).abs()
            < 5.0 * report.number("l1_standard_error")
    );

    let report = Report::of(folder.kmps("compare fair only-a --budget 1e4", ""));
    assert_eq!(
        (&*report.0["kl_bits"], &*report.0["log_bits"]),
        ("inf", "inf")
    );
    let json = folder.kmps("compare fair fair --json", "").ok();
    assert!(
        json.starts_with("{\"name\":\"equivalent\",\"value\":true}\n"),
        "{json}"
    );
}

#[test]
fn other_models_get_labelled_estimates() {
    let folder = folder();
    folder.kmps("combine --mixture fair fair -o twice", "").ok();
    assert_eq!(
        folder.kmps("compare twice fair --equivalence", "").ok(),
        "equivalent\tyes\n"
    );
    let undecided = folder.kmps("compare twice fair --equivalence --budget 1", "");
    assert_eq!((undecided.status, &*undecided.out), (3, "equivalent\t-\n"));

    let run = |seed| {
        folder.kmps(
            &format!("compare twice biased --budget 1e5 --seed {seed}"),
            "",
        )
    };
    let report = Report::of(run(1));
    let error = report.number("kl_bits_estimate") - (1.0 - 3f64.log2() / 2.0);
    assert!(
        error.abs() < 5.0 * report.number("kl_bits_standard_error")
            && !report.0.contains_key("kl_bits")
    );
    assert!(run(1).ok() == run(1).ok() && run(1).ok() != run(2).ok());
}

#[test]
fn endless_models_are_compared_per_symbol() {
    let folder = folder()
        .with("p", coin(0.5, 0.0))
        .with("q", coin(0.75, 0.0));
    let report = Report::of(folder.kmps("compare p q", ""));
    report.assert("entropy_bits", 1.0);
    report.assert("kl_bits", 1.0 - 3f64.log2() / 2.0);
    Report::of(folder.kmps("compare p --sample -", "abba\nb\n")).assert("cross_entropy_bits", 1.0);
    folder
        .kmps("compare p fair", "")
        .fails(1, &["p, fair", "endless"]);
}

#[test]
fn a_model_is_compared_with_a_sample() {
    let folder = folder().with("reads.fa", ">1\na\n>2\nA\n>3\n>4\nb\n");
    let report = Report::of(folder.kmps("compare fair --sample reads.fa", ""));
    report.assert("entropy_bits", 1.5);
    report.assert("cross_entropy_bits", 2.5);
    report.assert("kl_bits", 1.0);
    report.assert("l1", 1.0);
    folder
        .kmps("compare fair --sample -", "")
        .fails(1, &["empty"]);
}

#[test]
fn what_cannot_be_compared_is_explained() {
    let folder = folder().with("other", "alphabet x y\ninitial s 1\nfinal s 1\n");
    folder
        .kmps("compare fair other", "")
        .fails(1, &["fair, other", "alphabets differ"]);
    folder
        .kmps("compare fair biased --memory 200", "")
        .fails(1, &["--memory"]);
    folder
        .kmps("compare fair biased --tolerance 2", "")
        .fails(2, &["--tolerance"]);
    folder
        .kmps("compare fair missing", "")
        .fails(1, &["missing"]);
}

#[test]
fn published_models_equal_their_own_mixtures() {
    let Some(data) = test_data("pautomac") else {
        return;
    };
    let folder = Folder::new();
    for problem in [2, 10, 16, 37, 44] {
        std::fs::copy(
            data.join(format!("{problem}.pautomac_model.txt")),
            folder.path("model"),
        )
        .unwrap();
        folder
            .kmps("combine --mixture model model --weights 1,2 -o mixed", "")
            .ok();
        assert_eq!(
            folder.kmps("compare mixed model --equivalence", "").ok(),
            "equivalent\tyes\n"
        );
    }
}
