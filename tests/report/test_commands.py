"""`citenet author`, `report` and `export`."""

import csv
import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import citenet
from citenet import plot
from citenet.report import typeset
from citenet.report.wording import MADE_UP


@pytest.mark.parametrize("name", [["winterberg"], ["F.", "Winterberg"], ["Winterberg, Floe"]])
def test_an_author_by_any_usual_name(demo, citenet_command, name):
    output = citenet_command("author", *name, "--run", demo.folder).stdout
    assert output.startswith("Floe Winterberg") and MADE_UP in output
    assert demo.run.author("winterberg")["cited_by"]["author"][0] in output


def test_doubtful_names_list_candidates(demo):
    with pytest.raises(citenet.CitenetError, match=r"Did you mean(.|\n)*Floe Winterberg"):
        demo.run.author("Winterburg")


def test_namesakes(demo, caplog):
    fitted = demo.run._fitted
    people = fitted.corpus.authors.sort_values("papers")["author"].tolist()
    renamed = {
        people[-1]: "Ann Roe",
        people[0]: "Bob Roe",
        people[-2]: "Cy Doe",
        people[-3]: "Di Doe",
    }
    names = fitted.corpus.authorships["author"].astype(str).replace(renamed)
    corpus = replace(fitted.corpus, authorships=fitted.corpus.authorships.assign(author=names))
    run = citenet.Run(replace(fitted, corpus=corpus))
    with pytest.raises(citenet.CitenetError, match=r"fits 2 authors.*(\n.*(Cy|Di) Doe.*){2}"):
        run.author("doe")
    assert run.author("roe")["author"]["author"].item() == "Ann Roe"
    assert "Bob Roe" in caplog.text
    assert run.author("B. Roe")["author"]["author"].item() == "Bob Roe"


def test_an_authors_page_replaces_nothing_else(demo, citenet_command):
    for name in "report.html", "topics.csv":
        path = demo.folder / name
        before = path.read_bytes()
        result = citenet_command("author", "winterberg", "--run", demo.folder, "--out", path)
        assert result.exit_code == 1 and path.read_bytes() == before


def test_author_loads_no_slow_library(demo):
    code = (
        "import sys; from citenet.cli import cli; cli(sys.argv[1:], standalone_mode=False);"
        "sys.exit(' '.join({'gensim', 'matplotlib', 'networkx', 'sklearn'} & {*sys.modules}) or 0)"
    )
    arguments = [sys.executable, "-c", code, "author", "winterberg", "--run", demo.folder]
    subprocess.run(arguments, check=True)


def test_naming_topics(demo, tmp_path, citenet_command):
    folder = shutil.copytree(demo.folder, tmp_path / "run")
    sheet = tmp_path / "names.csv"
    sheet.write_text("My names\nTopic;Label\n2;Récifs\n3;Overruled\n", encoding="utf-16")
    citenet_command("report", "--run", folder, "--names", sheet, "--name", "3==Ice")
    edited = pd.read_csv(folder / "topics.csv")
    edited.loc[0, "name"] = "Edited"
    edited.to_csv(folder / "topics.csv", index=False)
    citenet_command("report", "--run", folder)
    run = citenet.open_run(folder)
    assert run.topics["name"].tolist() == ["Edited", "Récifs", "=Ice", *demo.run.topics["name"][3:]]
    assert "Récifs" in (folder / "report.html").read_text(encoding="utf-8")
    assert run.author_topics.equals(demo.run.author_topics)
    assert run.with_topic_names({1: "", 2: "", 3: " "}).topics.equals(demo.run.topics)


@pytest.mark.parametrize(
    ("pair", "message"),
    [("7=x", "topics 1 to 6"), ("ice=x", "topic's number"), ("x", "TOPIC=NAME")],
)
def test_bad_topic_names(demo, citenet_command, pair, message):
    result = citenet_command("report", "--run", demo.folder, "--name", pair)
    assert result.exit_code and message in result.stderr


@pytest.fixture(scope="module")
def exported(awkward, tmp_path_factory, citenet_command):
    folder = tmp_path_factory.mktemp("export")
    assert citenet_command("export", "--run", awkward.folder, "--out", folder).exit_code == 0
    return folder


def test_networks_read_back(awkward, exported):
    graph, stem = awkward.run.graph(1), exported / "networks" / "topic_1"
    assert graph.number_of_edges() > 10
    for found in nx.read_graphml(f"{stem}.graphml"), nx.read_gexf(f"{stem}.gexf"):
        for key in "label", "influence", "rank":
            assert dict(found.nodes(data=key)) == dict(graph.nodes(data=key))
        assert set(found.edges(data="weight")) == set(graph.edges(data="weight"))
    network = json.loads(stem.with_suffix(".vosviewer.json").read_bytes())["network"]
    assert [item["label"] for item in network["items"]] == [n for _, n in graph.nodes(data="label")]
    assert sum(link["strength"] for link in network["links"]) == pytest.approx(graph.size("weight"))


def test_tables_and_figures(exported):
    tex = (exported / "tables" / "topics.tex").read_text(encoding="utf-8")
    assert r"a\&b \textbar{} 5\% \$x\_\{1\$ \textbackslash{}input\{y\} \#" in tex
    assert "&lt;/script&gt;" in (exported / "tables" / "influence.md").read_text(encoding="utf-8")
    figure = exported / "figures" / "topic_1_links"
    assert ElementTree.parse(f"{figure}.svg").getroot().tag.endswith("svg")
    assert figure.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    assert figure.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def test_no_cell_is_a_formula_and_the_corpus_reads_back(awkward, tmp_path, citenet_command):
    citenet_command("corpus", awkward.source, "--out", tmp_path)
    first, second = citenet.load_corpus(awkward.source), citenet.load_corpus(tmp_path)
    assert second.papers.equals(first.papers) and second.authors.equals(first.authors)
    for path in [*awkward.folder.glob("*.csv"), *tmp_path.glob("*.csv")]:
        with path.open(encoding="utf-8", newline="") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]


@given(st.text("ab\\{}$&#%_^~|<>[]*`\n"))
def test_any_text_stays_in_its_cell(text):
    table = pd.DataFrame({"a": [text], "b": ["end"]})
    row = typeset.markdown(table, "", "ll").splitlines()[4]
    assert re.sub(r"\\.|&\w+;|[ab {}#%^]", "", row) == "||end|"
    row = typeset.latex(table, "", "ll").splitlines()[7]
    assert re.sub(r"\\text[a-z]+\{\}|\\[&%$#_{}]|\{[\[*]\}|[ab \]`]", "", row) == r"&end\\"


def test_only_long_latex_headings_take_two_lines():
    table = pd.DataFrame({"Topic 12": [1], "Difference (95% interval)": [2]})
    header = typeset.latex(table, "", "rr").splitlines()[5]
    stacked = r"\begin{tabular}[b]{@{}r@{}}Difference\\(95\% interval)\end{tabular}"
    assert header == rf"Topic 12 & {stacked} \\"


def test_made_up_data_is_labelled_in_graphs_and_figures(demo):
    assert MADE_UP in demo.run.graph(1).name
    for name in plot.__all__:
        ax = Figure().add_subplot()
        topic = [1] * (name in ("leaders", "links", "scatter"))
        assert getattr(plot, name)(demo.run, *topic, ax=ax) is ax
        assert MADE_UP in ax.get_title(loc="left") and ax.has_data()


def test_hepth(real_data, tmp_path):
    run = citenet.replicate(real_data / "hepth")
    run.save(tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 10_000_000
    for name in "witten", "E. Witten", "Witten, Edward":
        assert run.author(name)["author"]["author"].item() == "Edward Witten"
    assert run.author("witten")["papers"]["link"].str.startswith("https://arxiv.org/abs/").all()
