"""The same source in everyone: the clusters, their table, and the analysis of sources."""

from pathlib import Path

import mne
import numpy as np
import pytest

import liveconn
from liveconn import LiveconnError
from liveconn.analyses.pac.result import PacResult
from liveconn.cli.scenarios import Simulation
from liveconn.components.clustering import anchors, clusters_of
from liveconn.components.sources import Person, person_in, read_sources, write_sources
from liveconn.components.table import Component, read_table, write_table
from liveconn.scalp.positions import positions_of
from liveconn.scalp.regions import SOURCE_REGIONS
from simulators.head import radial_dipole
from tests.support import running
from tests.support.signals import analysis_of, needed_for

REGIONS = list(SOURCE_REGIONS)
HEADER = f"participant,{','.join(REGIONS)},ica_file\n"


def component(number, position, *, label="brain", residual_variance=0.05, decibels=0, peak_hz=10):
    freqs = np.arange(3, 31)
    spectrum = decibels - 10 * np.log10(freqs) + 6 * np.exp(-((freqs - peak_hz) ** 2) / 4)
    return Component(
        number=number,
        label=label,
        probability=0.9,
        position=np.asarray(position, float),
        residual_variance=residual_variance,
        spectrum=spectrum,
    )


def virtual_person(seed, lacks=()):
    """Components 0 to 5 are the regions' sources. The others lie nearby, and must not be chosen."""
    random = np.random.default_rng(seed)
    places = anchors() + np.array([0, 8, -6]) + random.normal(0, 5, (6, 3))
    sources = [
        component(number, place, decibels=random.normal(0, 2), peak_hz=6 if number < 3 else 10)
        for number, place in enumerate(places)
        if REGIONS[number] not in lacks
    ]
    decoys = [
        component(6, places[0], label="muscle artifact", decibels=10),
        component(7, places[1], residual_variance=0.2, decibels=10),
        component(8, places[4] + random.normal(0, 5, 3), decibels=-12),
        component(9, random.normal([0, -60, 45], 5), decibels=5),
    ]
    return sources + decoys


def test_jittered_sources_are_recovered_and_a_missing_one_is_not_made_up():
    people = [virtual_person(seed) for seed in range(11)] + [virtual_person(11, ["left_frontal"])]
    *whole, lacking = (
        {region: each.number for region, each in chosen.items()}
        for chosen in clusters_of(people).choices
    )
    assert whole == [dict(zip(REGIONS, range(6), strict=True))] * 11
    assert lacking == dict(zip(REGIONS[1:], range(1, 6), strict=True))


def test_people_without_any_dipolar_component_get_none():
    people = [[component(0, [0, 0, 50], residual_variance=0.5)], []]
    assert clusters_of(people).choices == [{}, {}]


def test_the_command_names_who_lacks_a_source_and_replaces_nothing():
    Path("icas").mkdir()
    for seed, name in enumerate(["a", "=b", "c"]):
        Path(f"icas/{name}-ica.fif").touch()
        components = virtual_person(seed, lacks=["right_parietal"] if name == "=b" else [])
        write_table(components, Path(f"icas/{name}-ica.csv"), recording_cell=f"../{name}.edf")
    said = running.liveconn("cluster", "icas")
    assert "2 of 3 people have a component in all six regions.\n=b lacks right_parietal." in said
    first, *_ = read_sources(Path("sources.csv"))
    assert (first.name, first.lacking) == ("=b", ["right_parietal"])
    assert (first.ica_file, first.recording) == (Path("icas/=b-ica.fif"), Path("=b.edf"))
    assert "<img" in Path("sources.html").read_text(encoding="utf-8")
    assert "already holds sources.csv" in running.liveconn("cluster", "icas", status=1)


def test_a_table_of_components_survives_a_german_spreadsheet_and_a_corrected_label():
    written = virtual_person(0)
    path = Path("p-ica.csv")
    write_table(written, path, recording_cell="")
    text = path.read_text(encoding="utf-8").replace(",", ";").replace(".", ",")
    path.write_text(text.replace("muscle artifact", "Brain"), encoding="utf-8-sig")
    read = read_table(Path("p-ica.fif")).components
    assert [each.is_source for each in read] == [True] * 7 + [False, True, True]
    assert read[3].position == pytest.approx(written[3].position, abs=0.05)
    path.write_text(text.replace("muscle artifact", "brian"), encoding="utf-8")
    with pytest.raises(LiveconnError, match="a label among brain"):
        read_table(Path("p-ica.fif"))


def test_a_table_of_sources_may_be_typed_by_hand():
    header = HEADER.replace("_", " ").replace(",", "; ").title()
    Path("s.csv").write_text(f"Our study\n{header}p1; IC3; 4.0; ; -; n/a; 0; ica\\p1-ica.fif\n")
    (person,) = read_sources(Path("s.csv"))
    assert person.components == {"left_frontal": 3, "midline_frontal": 4, "right_parietal": 0}
    assert person.ica_file == Path("ica/p1-ica.fif")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "p1,1,1,,,,,a.fif", "no other region has"),
        (HEADER + "p1,three,,,,,,a.fif", "'three' for left_frontal"),
        (HEADER + "p1,1,,,,,,a.fif\nP1,2,,,,,,b.fif", "stands twice"),
        (HEADER + "p1,1,,,,,,a.fif\np2,2,,,,,,a.fif", "stands twice"),
        (HEADER + "p1,1,2,3,4,5,6,7,a.fif", "more cells than titles"),
        (HEADER + "p1,1,2,3,4,5,a.fif", "lacks its participant or ICA file"),
        (HEADER.replace("left_frontal", "left_fontal") + "p1,1,,,,,,a.fif", "of left_frontal"),
        (HEADER.replace("\n", ",format_version\n") + "p1,1,,,,,,a.fif,2", "upgrade"),
    ],
)
def test_a_mistake_in_the_table_is_refused(text, message):
    Path("s.csv").write_text(text)
    with pytest.raises(LiveconnError, match=message):
        read_sources(Path("s.csv"))


@pytest.mark.parametrize(
    ("recording", "name"),
    [
        ("rest.edf", "p1"),
        ("P1_task.edf", "p1"),
        ("p10.edf", "p10"),
        ("p10/a.xdf", "p10"),
        ("p2.edf", None),
    ],
)
def test_a_recording_is_told_to_be_somebodys(recording, name):
    people = [
        Person(name="p1", ica_file=Path("1-ica.fif"), recording=Path("rest.edf"), components={}),
        Person(name="p10", ica_file=Path("10-ica.fif"), recording=None, components={}),
    ]
    write_sources(people, Path("s.csv"))
    found = person_in([Path(recording)], Path("s.csv"))
    assert (found and found.name) == name
    with pytest.raises(LiveconnError, match="p1 or p10"):
        person_in([Path("p1.edf"), Path("p10.edf")], Path("s.csv"))


@pytest.fixture
def simulated():
    """A virtual participant's EEG, and a table that gives five of the six planted sources."""
    scenario = Simulation(seed=1, n_channels=19, rate=250, n_trials=16).scenario("sources")
    chunks = list(scenario.chunks("s", step=5))
    channels = list(scenario.brain.head.channels)
    raw = mne.io.RawArray(
        np.vstack([chunk.samples for chunk in chunks]).T * 1e-6,
        mne.create_info(channels, 250, "eeg"),
        verbose="error",
    )
    radii = {region: np.linalg.norm(place) for region, place in scenario.places.items()}
    electrodes = positions_of(channels)
    maps = [radial_dipole(electrodes @ scenario.places[r] / radii[r], radii[r]) for r in REGIONS]
    # So short a run gives no good fit, so the ICA is handed the true maps.
    with mne.use_log_level("error"):
        ica = mne.preprocessing.ICA(6, max_iter=1, method="infomax", random_state=0).fit(raw)
        basis, mixing = np.linalg.qr(-np.transpose(maps))
        ica.pca_components_[:6] = basis.T
        ica.mixing_matrix_ = mixing
        ica.unmixing_matrix_ = np.linalg.inv(mixing)
        ica.save("p1-ica.fif")
        raw.crop(tmax=12).save("p1_rest_raw.fif")
    Path("s.csv").write_text(HEADER + "p1,0,1,,3,4,5,p1-ica.fif\n")
    return chunks


@pytest.mark.filterwarnings("ignore")
def test_sources_couple_where_it_was_planted(simulated):
    settings = {
        "sources": "s.csv",
        "ica": "p1-ica.fif",
        "pac_phase": "5-9",
        "pac_amplitude": "30-45",
    }
    results = analysis_of(simulated, analyses=needed_for(PacResult), **settings).finish()
    ((_, result),) = results.of_type(PacResult)
    z = {
        e.route: e.comodulogram.sums.z("mi").max()
        for e in result.estimates
        if e.condition == "nogo"
    }
    assert len(z) == 2 + 2 * 3
    assert max(z, key=z.get) == "midline_frontal → midline_parietal"
    assert "p1 has no source in right_frontal." in results.notes


@pytest.mark.filterwarnings("ignore")
@pytest.mark.usefixtures("simulated", "without_report")
def test_analyze_finds_the_recordings_row_and_names_the_sources_for_their_regions():
    stored = liveconn.analyze("p1_rest_raw.fif", "out", sources="s.csv", pac_phase="5-7")
    assert stored["settings"]["ica"] == "p1-ica.fif"
    rows = running.table("out/coherence.csv")
    names = {row[column] for row in rows for column in ("channel_a", "channel_b")}
    assert names == set(REGIONS) - {"right_frontal"}
    Path("p1_rest_raw.fif").rename("p2_raw.fif")
    with pytest.raises(LiveconnError, match=r"p2_raw\.fif is nobody's in s\.csv"):
        liveconn.analyze("p2_raw.fif", "other", sources="s.csv")
