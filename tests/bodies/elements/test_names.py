import pytest

from tests.bodies.elements.writers import Orbit, load, mpcorb, query_csv, sample, save
from trajcat.bodies.lookup import Ephemeris
from trajcat.bodies.naif import find_planet
from trajcat.errors import InputError

NAMES = [
    *(
        "433 Eros (A898 PA)",
        "(4596) 1981 QB",
        "(2012 TP231)",
        "2867 Šteins (1969 VC)",
        "134340 Pluto (1930 BM)",
    ),
    *(
        "67P/Churyumov-Gerasimenko",
        "1P/Halley",
        "2688 Halley (1982 HG1)",
        "1I/`Oumuamua",
        "C/2020 F3 (NEOWISE)",
    ),
    *("332P/Ikeya-Murakami", "332P-B/Ikeya-Murakami", "51P-A/Harrington", "51P-D/Harrington", "9P/Tempel 1"),
    *("73P/Schwassmann-Wachmann 3", "73P/Schwassmann-Wachmann 3-B", "twin", "twin", "Mars"),
]


@pytest.fixture
def ephemeris():
    return Ephemeris(elements=save(query_csv(*(Orbit(name) for name in NAMES))))


@pytest.mark.parametrize(
    ("spellings", "name", "short_name"),
    [
        (["433", 433, "Eros", " EROS ", "(433) Eros", "a898pa"], "433 Eros (A898 PA)", "eros"),
        (["4596", "1981 QB"], "(4596) 1981 QB", "4596"),
        (["2012 TP231", "2012tp231", "(2012 TP231)"], "2012 TP231", "2012-tp231"),
        (["Steins", "šteins"], "2867 Šteins (1969 VC)", "šteins"),
        (["134340"], "134340 Pluto (1930 BM)", "pluto"),
        (["67P", "67p", "67", "churyumov gerasimenko"], "67P/Churyumov-Gerasimenko", "67p"),
        (["1I", "Oumuamua", "ʻOumuamua"], "1I/`Oumuamua", "1i"),
        (["C/2020 F3", "2020 F3", "neowise"], "C/2020 F3 (NEOWISE)", "c2020-f3"),
        (["332P"], "332P/Ikeya-Murakami", "332p"),
        (["332P-B"], "332P-B/Ikeya-Murakami", "332p-b"),
        (["9P", "Tempel 1", "Tempel"], "9P/Tempel 1", "9p"),
        (["73P"], "73P/Schwassmann-Wachmann 3", "73p"),
        (["73P-B"], "73P/Schwassmann-Wachmann 3-B", "73p-b"),
        (["twin #2"], "twin #2", "twin"),
    ],
)
def test_a_body_answers_to_number_name_and_designation(ephemeris, spellings, name, short_name):
    for spelling in spellings:
        body = ephemeris.body(spelling)
        assert (body.name, body.short_name, body.planet) == (name, short_name, None)


@pytest.mark.parametrize(
    ("asked", "matches"),
    [
        ("Halley", ["1P/Halley", "2688 Halley (1982 HG1)"]),
        ("1", ["1P/Halley", "1I/`Oumuamua"]),
        ("51P", ["51P-A/Harrington", "51P-D/Harrington"]),
        ("twin", ["twin #1", "twin #2"]),
    ],
)
def test_an_ambiguous_name_lists_its_matches(ephemeris, asked, matches):
    with pytest.raises(InputError, match="matches 2 bodies") as refusal:
        ephemeris.body(asked)
    assert [line.strip() for line in str(refusal.value).splitlines()[1:]] == matches


@pytest.mark.parametrize("asked", ["43", "TP231", "2012", "", ".*", "x" * 100_000], ids=lambda text: text[:9])
def test_part_of_a_name_is_no_match(ephemeris, asked):
    with pytest.raises(InputError, match="Unknown body"):
        ephemeris.body(asked)


def test_an_unknown_name_brings_the_near_ones(ephemeris):
    with pytest.raises(InputError, match="Did you mean 433 Eros"):
        ephemeris.body("Erros")
    with pytest.raises(InputError, match="Did you mean jupiter"):
        ephemeris.body("jupitr")
    with pytest.raises(InputError, match="or a file in elements="):
        Ephemeris().body("Eros")


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        (
            "101955 Bennu (1999 RQ36) (2101955)",
            ["Bennu", "101955", "1999RQ36", "2101955", "20101955", "J99R36Q"],
        ),
        ("1I/'Oumuamua (A/2017 U1)", ["1I", "Oumuamua", "1I/'Oumuamua", "A/2017 U1", "2017 U1"]),
        ("ATLAS (C/2025 N1)", ["atlas", "C/2025 N1", "2025 N1", "C/2025 N1 (ATLAS)"]),
        ("SpaceX Roadster (spacecraft) (-143205)", ["SpaceX Roadster", "Roadster", "-143205"]),
        ("67P/Churyumov-Gerasimenko", ["Churyumov", "gerasimenko"]),
        ("(433) Eros", ["433 Eros (A898 PA)", "Eros (433)", "00433", "2000433"]),
    ],
)
def test_any_part_of_a_name_answers_as_does_another_source_s_name(name, spellings):
    ephemeris = Ephemeris(elements=save(query_csv(Orbit("2 Pallas (A802 FA)"), Orbit(name))))
    assert [ephemeris.body(each).name for each in spellings] == [name] * len(spellings)


@pytest.mark.parametrize("asked", ["433 Bennu", "434 Eros", "-433", "C/2020 F4 (NEOWISE)", "1981 QC"])
def test_a_name_whose_parts_disagree_is_no_match(ephemeris, asked):
    with pytest.raises(InputError, match="Unknown body"):
        ephemeris.body(asked)


@pytest.mark.parametrize(
    ("asked", "planet"),
    [
        *[("MARS BARYCENTER", "mars"), ("mars_barycentre", "mars"), ("Mars (499)", "mars"), (499, "mars")],
        *[("4", "mars"), ("399", "earth"), ("EARTH BARYCENTER", "emb"), ("Earth-Moon Barycenter (3)", "emb")],
    ],
)
def test_a_planet_answers_to_naif_s_names_and_ids(asked, planet, caplog):
    assert Ephemeris().body(asked).name == find_planet(asked).name == planet
    assert (f"{asked} was read as the NAIF id of {planet}" in caplog.text) == str(asked).isdecimal()


def test_an_asteroid_keeps_a_number_or_a_name_that_is_also_a_planet_s_or_a_moon_s(caplog):
    caplog.set_level("INFO")
    ephemeris = Ephemeris(elements=save(query_csv(Orbit("(499) Venusia"), Orbit("(52) Europa"))))
    assert [ephemeris.body(each).name for each in ("499", "europa", "599")] == [
        "(499) Venusia",
        "(52) Europa",
        "jupiter",
    ]
    assert "For the planet with that NAIF id, give mars" in caplog.text
    assert "It is not the moon" in caplog.text


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        *[("moon", "moon of the Earth.*\nGive earth"), ("Titan", "Give saturn"), ("europa", "Give jupiter")],
        *[("401", "As a NAIF id, 401 is a moon of Mars"), ("sun", "is the Sun"), ("SSB", "barycentre")],
        *[("L2", "Lagrange point"), ("Sun-Earth L1", "Lagrange point"), ("JWST", "spacecraft needs its SPK")],
    ],
)
def test_what_is_no_end_of_a_transfer_says_why_and_what_to_use(asked, words):
    with pytest.raises(InputError, match=words):
        Ephemeris().body(asked)


def test_a_planet_keeps_its_name(ephemeris):
    assert ephemeris.body("Pluto").planet.naif_id == 9
    assert ephemeris.body("Mars").planet.naif_id == 4
    assert ephemeris.body("Mars #1").planet is None


def test_a_packed_designation_answers():
    assert (
        Ephemeris(elements=save(mpcorb(Orbit("2012 TP231"), "K12TN1P"))).body("K12TN1P").name == "2012 TP231"
    )


def test_a_name_is_put_together_from_its_columns():
    cells = ["433,Eros,", "2012 TP231,,", "67P,Churyumov-Gerasimenko,P", "2020 F3,NEOWISE,C"]
    rows = load(
        "pdes,name,prefix,q,e,i,om,w,tp\n" + "".join(f"{each},1,0.1,10,20,30,2461000.5\n" for each in cells)
    )
    assert rows.small_body.tolist() == [
        "433 Eros",
        "2012 TP231",
        "67P/Churyumov-Gerasimenko",
        "C/2020 F3 (NEOWISE)",
    ]


def test_every_real_comet_answers_to_its_designation_and_its_own_name():
    ephemeris = Ephemeris(elements=sample("mpc_CometEls.txt"))
    for name in ephemeris.small_bodies.orbits.column("small_body").to_pylist():
        designation = name.partition("/" if name[0].isdigit() else " (")[0]
        assert ephemeris.body(designation).name == ephemeris.body(name).name == name
