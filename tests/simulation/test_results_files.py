"""A results file loses nothing: no count, and nothing that its user has added."""

import csv
import io
import json
import shutil
from pathlib import Path

import pytest

import bmpgmdd
from bmpgmdd._simulation import batch, results_file, store
from helpers import ROOT, cli

FILE = Path("r.csv")
RELEASES = ROOT / "tests/releases"


def run(levels, max_frames=20, **options):
    return bmpgmdd.ber("16,11", "ibdd", levels, max_frames=max_frames, output=FILE, **options)


def table():
    return list(csv.reader(io.StringIO(FILE.read_text())))


def rows():
    return list(csv.DictReader(io.StringIO(FILE.read_text())))


def save(cells, delimiter=",", encoding="utf-8"):
    with FILE.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(cells)


@pytest.mark.parametrize("flags", [[], ["--overwrite"]])
def test_a_second_run_on_a_file_is_refused_and_leaves_the_first_alone(flags):
    Path("alias.csv").symlink_to(FILE)
    refusals = []

    def run_another(point):
        if point.frames == 0:
            line = ["ber", "--code", "16,11", "--algorithm", "ibdd", "--ebn0", 2, *flags]
            refusals.append(cli(*line, "-o", "alias.csv", status=2).errors)

    run(1, progress=run_another)
    assert "another run is writing alias.csv" in refusals[0]
    run(2)
    assert [point.ebn0_db for point in results_file.read(FILE)] == [1, 2]
    assert list(Path().glob(".r.csv*")) == []


@pytest.mark.parametrize(
    ("delimiter", "encoding"),
    [(",", "utf-8"), (",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")],
)
def test_resuming_keeps_the_users_title_columns_and_rows(delimiter, encoding):
    run([1, 3])
    head, first, last = table()
    if delimiter == ";":
        first, last = ([cell.replace(".", ",") for cell in row] for row in (first, last))
    title, note = ["Jörg's BER against ebn0_db", ""], 'for "figure 2";\nsee Jörg'
    saved = [title, [], ["Run", *head, "Note"], ["a", *first, note, "aside"], ["b", *last], ["end"]]
    save(saved, delimiter, encoding)

    assert run([1, 2], max_frames=30) == results_file.read(FILE)[:2]
    kept = list(csv.reader(io.StringIO(FILE.read_text(encoding)), delimiter=delimiter))
    assert kept[:3] == saved[:3]
    assert [(row[0], row[3:5]) for row in kept[3:]] == [
        ("a", [first[2], "30"]),
        ("", [first[2].replace("1", "2"), "30"]),
        ("b", [last[2], "20"]),
        ("end", []),
    ]
    assert kept[3][-2:] == [note, "aside"]


def test_a_note_that_is_added_during_a_run_is_kept(monkeypatch):
    monkeypatch.setattr(store, "SAVE_SECONDS", 0)

    def add_note(point):
        if (point.ebn0_db, point.frames) == (2, 0):
            save([[*row, cell] for row, cell in zip(table(), ["note", "mine"], strict=True)])

    run([1, 2], progress=add_note)
    assert [row["note"] for row in rows()] == ["mine", ""]


def test_the_users_column_keeps_its_cells_when_a_later_version_takes_its_name():
    shutil.copy(RELEASES / "1.0.0/files/results-defaults-v1.csv", FILE)
    save([[*row, cell] for row, cell in zip(table(), ["Channel", "36"], strict=True)])
    bmpgmdd.ber("64,57", "ibdd", 3, max_frames=1, output=FILE)
    assert (rows()[0]["Channel (own)"], rows()[0]["channel"]) == ("36", "awgn")


def test_counts_from_another_revision_are_kept_and_shown_and_never_added_to():
    shutil.copy(RELEASES / "1.0.0/files/results-defaults-v1.csv", FILE)
    line = ["ber", "--code", "64,57", "--ebn0", 3.5, "-o", FILE]
    done = cli(*line, "--json")
    (new,), (old,) = (json.loads(done.stdout)[key] for key in ("points", "other_revisions"))
    (from_zero,) = bmpgmdd.ber("64,57", "bmp-gmdd", 3.5, weights=new["weights"])
    assert (new["frames"], new["bit_errors"]) == (from_zero.frames, from_zero.bit_errors)
    assert (old["frames"], old["bit_errors"], old["decoder_revision"]) == (24, 607, 1)
    assert "from revision 1 of bmp-gmdd" in done.errors
    assert [(point.revision, point.bit_errors) for point in results_file.read(FILE)] == [
        (1, 607),
        (from_zero.revision, from_zero.bit_errors),
    ]
    for shown in (cli(*line), cli("ber", "--from", FILE)):
        assert all(b"bmp-gmdd, revision %d" % n in shown.stdout for n in (1, from_zero.revision))


@pytest.mark.parametrize(("version", "revisions"), [("1", [1, 1]), ("2", [1, 2])])
def test_an_older_file_has_the_revisions_of_its_release(version, revisions):
    bmpgmdd.ber("16,11", ["ibdd", "tpd"], 1, max_frames=5, output=FILE)
    head, *points = table()
    save([[*head[:-2], "format_version"], *([*row[:-2], version] for row in points)])
    assert [point.revision for point in results_file.read(FILE)] == revisions


def test_a_worker_with_another_revision_counts_nothing():
    (old,) = results_file.read(RELEASES / "1.0.0/files/results-defaults-v1.csv")
    with pytest.raises(ValueError, match="revision 1 of bmp-gmdd"):
        batch.run_batch(old, 0, 1, 1)


@pytest.mark.parametrize(
    "column",
    [
        "frames",
        "bit_errors",
        "frame_errors",
        "bit_errors_squared",
        "total_iterations",
        "seed",
        "iterations",
    ],
)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2.67748E+11", "has an exponent, as when a spreadsheet has rounded"),
        ("2,67748E+11", "has an exponent"),
        (30 * "9", "is too large"),
        ("#####", "is not a whole number"),
    ],
)
def test_a_count_that_cannot_be_right_is_named_with_its_cause(column, text, cause):
    run(1)
    head, row = table()
    row[head.index(column)] = text
    save([["A title"], head, row])
    before = FILE.read_bytes()
    with pytest.raises(ValueError) as error:
        run(2)
    assert f"r.csv, line 3, column {column}: '{text}' {cause}" in str(error.value)
    assert FILE.read_bytes() == before


@pytest.mark.parametrize("text", ["Some notes on the code\n", "\nebn0_db,code\n3,\n", "\n\nnotes"])
def test_a_file_of_another_kind_is_not_added_to(text):
    FILE.write_text(text)
    with pytest.raises(ValueError, match="not a file of results"):
        run(1)
    assert FILE.read_text() == text
