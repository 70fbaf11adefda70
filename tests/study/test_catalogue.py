"""A maker's table, as makers and spreadsheets save it."""

import pytest

from fsopensees import InputError
from fsopensees.study.catalogue import read_catalogue
from fsopensees.study.units import Units

KIP, INCH = 4.4482216152605, 0.0254


def read(folder, text, units="kN-m", alpha=1.0):
    (folder / "maker.csv").write_text(text, encoding="utf-8")
    return read_catalogue(folder / "maker.csv", Units.parse(units), alpha)


def test_each_coefficient_is_converted_with_its_own_exponent(tmp_path):
    heading = "Model,C [kips-(sec/in)^α],Exponent,Rated force (kips),Stroke (± in),Price (USD)\n"
    found = read(tmp_path, heading + '007,40,0.3,110,±3,"$7,000"\nB,10,1,220,4,9000\n')
    first, second = found.products
    assert (first.model, first.price, second.price) == ("007", 7000, 9000)
    # Each gives the same force in either unit, at a velocity of 20 inches a second.
    assert first.c * (20 * INCH) ** 0.3 == pytest.approx(40 * 20**0.3 * KIP)
    assert second.c * 20 * INCH == pytest.approx(10 * 20 * KIP)
    assert (first.force, first.stroke) == pytest.approx((110 * KIP, 3 * INCH))
    assert not any("without a unit" in note for note in found.notes)


@pytest.mark.parametrize(
    "text",
    [
        "model;c;alpha;stroke (mm)\nA;550,5;0,3;75\n",
        "Price list\n\nmodel,c,alpha,stroke\n,[kN·(s/m)^0.3],[-],[mm]\nA,550.5,0.3,75\n",
        "model,c,alpha,stroke,units\nA,550500,0.3,0.075,N-m\n",
    ],
)
def test_other_forms_give_the_same_model(tmp_path, text):
    (found,) = read(tmp_path, text).products
    assert (found.c, found.alpha, found.stroke) == (550.5, 0.3, 0.075)


def test_a_table_of_two_columns_has_the_studys_exponent_and_units_and_says_so(tmp_path):
    found = read(tmp_path, "model,c,weight\nA,5,80\n", "kip-in", alpha=0.4)
    assert (found.products[0].c, found.products[0].alpha, found.products[0].force) == (5, 0.4, None)
    notes = " ".join(found.notes)
    assert "c in kip, in and s" in notes
    assert "no rated force or stroke" in notes
    assert "not read: weight" in notes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("model,c,force (tons)\nA,5,9", 'line 2: force is in "tons"'),
        ("model,c,stroke (kN)\nA,5,9", 'stroke is in "kN"'),
        ("model,c (kN·s/m),alpha\nA,5,1\nB,5,0.3", "line 3: .* not a unit for the exponent 0.3"),
        ("model,c (kN/m)\nA,5", 'c is in "kN/m"'),
        ("model,c (kN-m),units\nA,5,kip-in", "both kN-m and kip-in"),
        ("model,c,price (k€)\nA,5,9", "no plain currency"),
        ("model,c,total stroke (mm)\nA,5,150", 'Call it "stroke", if it is the stroke to either side'),
        ("model,c,force_kN\nA,5,150", 'Call it "force"'),
        ("model,c,force\nA,5,9\nB,6,", "line 3: force is empty"),
        ("model,c,price\nA,5,on request", 'price is "on request"'),
        ("model,c\nA,5\na,6", "line 3: .* in line 2 too"),
        ("model,c\n,5", "no name"),
        ("model,c\nA,5\nTotal,5", "is no model"),
        ("model,c\nA,0", "c is 0"),
        ("model,c,alpha\nA,5,30", "alpha is 30"),
        ("model,c\n", "0 models"),
        ("name,c\nA,5", 'no column "model"'),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=f"maker.csv.*{words}"):
        read(tmp_path, text)
