"""The floors that citenet must clear on real data."""

import pytest

import citenet


def leaders(run, top):
    return " ".join(run.author_topics.query(f"rank <= {top}")["author"])


def test_hepth_has_the_leaders_that_a_physicist_expects(real_data, tmp_path):
    run = citenet.run(real_data / "hepth")
    for name in ("Witten", "Ashoke Sen", "Seiberg", "Maldacena", "Vafa", "Polchinski"):
        assert name in leaders(run, 10)
    assert run.topics["keywords"].str.startswith("black hole").any()
    assert run.notes == []
    run.save(tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 10e6
    assert not any(b"example.org" in file.read_bytes() for file in tmp_path.iterdir())


def test_the_extended_model_is_a_fifth_better_than_one_matrix(real_data):
    splits = [citenet.replicate(real_data / "hepth", seed=seed) for seed in range(5)]
    errors = sum(run.tables["comparison"].set_index("method")["test_error"] for run in splits)
    assert errors["citenet"] < 0.8 * errors["one_matrix"]
    assert errors["one_matrix"] < errors["influence_receptivity"] < errors["predict_zero"]


def test_forecasts_and_rankings_beat_their_baselines(real_data):
    early, late = (citenet.evaluate(real_data / "hepth", cutoff=year) for year in (1998, 2000))
    recall = late["prediction"].set_index("method")["ratio"]
    assert recall["citenet"] > 1.7
    assert recall["citenet_with_references"] > 2.1
    ratios = [t["ranking"].set_index("method")["ratio"]["citenet_current"] for t in (early, late)]
    assert sum(ratios) / 2 > 1.1
    bins = late["calibration"]
    assert bins["pairs"] @ bins["predicted"] == pytest.approx(
        bins["pairs"] @ bins["observed"], 0.35
    )


def test_scientometrics_has_the_leaders_that_its_members_expect(real_data):
    run = citenet.run(real_data / "exports/wos_plaintext/imetrics")
    for name in ("Leydesdorff", "nzel", "Egghe", "van Raan", "Thelwall", "Small"):
        assert name in leaders(run, 5)


def test_a_small_export_is_called_thin(real_data):
    run = citenet.run(real_data / "exports/wos_plaintext/dse")
    assert "too thin for a firm ranking on any topic" in run.notes[0]
