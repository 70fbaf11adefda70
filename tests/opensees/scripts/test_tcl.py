"""Tcl scripts. Expected values are the cantilever's closed forms."""

import math

import pytest
from pytest import approx
from scripts import probes
from scripts.probes import BARE_PERIOD, LOADED_PERIOD, SHORTENING, see, snapshot, write

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees.scripts import run_in_child

pytest.importorskip("tkinter", reason="Tcl models need tkinter")

NODES = """\
model BasicBuilder -ndm 2 -ndf 3
node 1 0 0
node 2 0 3 -mass 10 0 0
fixY 0.0 1 1 1
geomTransf LinearWithPDelta 1
"""
COLUMN = NODES + "element elasticBeamColumn 1 1 2 1 3e5 0.03 1\n"
SECTIONS = """
uniaxialMaterial Elastic 1 3e5
section Elastic 1 3e5 1 0.03
set y [expr {sqrt(0.03)}]
section FiberSec 2 {
    foreach side {-1 1} { fiber [expr {$side * $y}] 0 0.5 1 }
}
"""
FORMS = [
    "nonlinearBeamColumn 1 1 2 5 2 1",
    "forceBeamColumn 1 1 2 3 -sections 1 2 1 1 -integration Legendre -iter 10 1e-12",
    'forceBeamColumn 1 1 2 1 "HingeRadau 2 0.3 2 0.3 1"',
    "forceBeamColumn 1 1 2 1 Lobatto 2 4",
    "dispBeamColumn 1 1 2 2 2 1",
    "beamWithHinges 1 1 2 2 0.3 2 0.3 3e5 1 0.03 1",
]


def tcl(folder, text, **options):
    return write(folder, text, "model.tcl", **options)


def test_a_whole_script_with_files_of_its_own(tmp_path):
    write(
        tmp_path,
        "proc weigh {node P} {\n pattern Plain 1 Linear {\n load $node 0 -$P 0\n }\n}",
        "lib/Loads.tcl",
    )
    write(tmp_path, "0 1 0", "frame/my motion.txt")
    write(tmp_path, "old", "frame/out/old.txt")
    script = """
        source [file join [file dirname [info script]] .. lib loads.tcl]
        file delete -force out
        file mkdir out/deep
        set f [open out/deep/P.txt w]; puts $f 300; close $f
        file copy out/deep/P.txt out
        cd out
        set f [open [glob *.txt]]; weigh 2 [gets $f]; close $f
        cd ..
        recorder Node -file [pwd]/out/top.txt -node 2 -dof 1 disp
        recorder Node -file mode.txt -node 2 -dof 1 "eigen 1"
        recorder display view 10 10 200 200 -wipe; prp 0 0 1; display 1 1 1
        system SparseGeneral -piv; integrator LoadControl 0.25; analysis Static; analyze 4
        loadConst -time 0.0
        rayleigh [expr {sqrt([lindex [eigen -fullGenLapack 1] 0])}] 0 0 [expr {[nodeCoord 2 Y] - 3}]
        pattern UniformExcitation 2 1 -accel {Series -dt 0.1 -filePath "my motion.txt"}
        timeSeries Path 1 -dt 0.1 -values {0 1 0}
        wipeAnalysis; analysis Transient
        catch {analyze 10 0.1}
        error "ran on"
    """
    source = tcl(tmp_path / "frame", COLUMN + script)
    before = snapshot(tmp_path)
    seen = see(source)
    assert seen.top_later == approx((0, SHORTENING, 0), abs=1e-9)
    assert seen.period == approx(LOADED_PERIOD)
    assert dict(seen.recipe.commands)["rayleigh"] == approx((2 * math.pi / LOADED_PERIOD, 0, 0, 0))
    assert "model.tcl, line 25, where its earthquake starts" in seen.notes
    assert [file.name.lower() for file in seen.recipe.files] == ["model.tcl", "loads.tcl", "my motion.txt"]
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("form", FORMS)
def test_tcls_own_forms_of_beam_columns(tmp_path, form):
    assert see(tcl(tmp_path, f"{NODES}{SECTIONS}element {form}\nexit\n")).period == approx(BARE_PERIOD)


@pytest.mark.parametrize("form", ["nonlinearBeamColumn", "dispBeamColumn"])
def test_an_aggregator_alone_gives_a_fibre_section_its_torsion(tmp_path, form):
    script = f"""
        model basic -ndm 3 -ndf 6
        node 1 0 0 0; node 2 0 0 3; fix 1 1 1 1 1 1 1; mass 2 0 0 0 0 0 1e12
        uniaxialMaterial Elastic 1 3e5; uniaxialMaterial Elastic 2 3e14
        section Fiber 1 {{ patch quadr 1 2 2 -1 -1 1 -1 1 1 -1 1 }}
        section Aggregator 2 2 T -section 1
        geomTransf Linear 1 1 0 0
        element {form} 1 1 2 3 2 1
    """
    assert see(tcl(tmp_path, script)).period == approx(BARE_PERIOD)


def test_lagrange_constraints_on_a_rigid_floor(tmp_path):
    script = """
        proc build {} {
            model basic -ndm 3 -ndf 6
            node 1 0 0 0; node 2 0 0 3; node 3 0 0 3; fixZ 0 1 1 1 1 1 1; fix 3 0 0 1 1 1 0
            mass 3 10 0 0 0 0 0; rigidDiaphragm 3 3 2
            geomTransf Linear 1 1 0 0
            element elasticBeamColumn 1 1 2 1 3e5 1e5 1 0.03 0.03 1
            pattern Plain 1 "Linear -factor 2" { load 2 0 0 -150 0 0 0 }
            constraints Lagrange; system FullGeneral; analysis Static; analyze 1
        }
    """
    assert see(tcl(tmp_path, script, function="build")).top[2] == approx(SHORTENING)


LINE_SEVEN = {
    "unknown": ("catch {stiffen 1}", '"stiffen" is a command of neither'),
    "refused": ("catch {node 2 1 1}", "already exists"),
    "absent": ("catch {uniaxialMaterial Clough 1 1}", "does not have it. Use IMKBilin"),
    "variable": ("node 3 0 $height", "no such variable"),
    "file": ("source lib/units.tcl", "units.tcl.*Put the file there"),
    "brace": ("if {1} {", "missing close-brace"),
    "exit": ("exit\nnode 3 0 6", "before its end"),
    "input": ("gets stdin", "typed input"),
    "crash": ("nodeEigenvector 2 1 1", "exit code 0"),
}


@pytest.mark.parametrize(("line", "cause"), LINE_SEVEN.values(), ids=LINE_SEVEN)
def test_line_and_cause(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"(?s)model.tcl, line 7: .*{cause}"):
        see(tcl(tmp_path, COLUMN + line))


def test_lines_are_counted_inside_a_pattern(tmp_path):
    with pytest.raises(InputError, match="line 9: .*node 8 is not in the model"):
        see(tcl(tmp_path, COLUMN + "pattern Plain 1 Linear {\n load 2 0 -1 0\n load 8 0 -1 0\n}"))


def test_a_hang_is_placed_after_the_last_command(tmp_path):
    with pytest.raises(InputError, match="after .*model.tcl, line 6: .*still running"):
        see(tcl(tmp_path, COLUMN + "while 1 {}", timeout=1))


def test_a_python_model_gets_an_interpreter_too(tmp_path):
    with pytest.raises(AnalysisError, match='(?s)refused "node 2 0.0 3.0".*already exists'):
        run_in_child(write(tmp_path, probes.COLUMN), probes.tcl, "node 2 {*}[nodeCoord 2]")


def test_random_numbers_are_the_same_in_every_build(tmp_path):
    source = write(tmp_path, COLUMN + "mass 2 [expr {1 + rand()}] 0 0", "model.tcl")
    assert see(source).period == see(source).period != approx(BARE_PERIOD)


def test_a_missing_package_names_its_cure(tmp_path):
    with pytest.raises(InputError, match="line 1: .*TCLLIBPATH"):
        see(write(tmp_path, "package require absent", "model.tcl"))


def test_a_word_without_effect_is_noted_once_with_its_line(tmp_path):
    loop = "foreach n {3 4} {\n rayleigh 0 0 0 0 -ele $n\n}"
    notes = [note for note in see(tcl(tmp_path, COLUMN + loop)).recipe.notes if "-ele" in note]
    assert len(notes) == 1 and notes[0].startswith("model.tcl, line 8: ")
