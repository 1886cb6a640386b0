import polars as pl
import pytest

from errw._corpus.extractors.plurals import singular

PAIRS = """
    winds:wind galaxies:galaxy spectra:spectrum matrices:matrix analyses:analysis hypotheses:hypothesis
    gases:gas biases:bias lenses:lens masses:mass fluxes:flux approaches:approach niches:niche phases:phase
    viruses:virus causes:cause houses:house nuclei:nucleus supernovae:supernova haloes:halo halos:halo
    criteria:criterion metrics:metric women:woman sizes:size x-rays:x-ray half-lives:half-life agns:agn
    databases:database responses:response diseases:disease
    probiotics:probiotic nanoplastics:nanoplastic antipsychotics:antipsychotic thieves:thief handaxes:handaxe
    craftsmen:craftsman exostoses:exostosis neutrinos:neutrino subhalos:subhalo ratios:ratio embryos:embryo
    oncogenes:oncogene recipes:recipe tsunamis:tsunami aids:aid
"""
UNCHANGED = """
    series species analysis gas physics bias lens mass radius data higgs diabetes chaos time-series
    arctos knossos tremuloides pubescens pyogenes elegans saccharomyces pseudomonas specimen econometrics
"""


@pytest.mark.parametrize("pair", PAIRS.split())
def test_plural_and_singular_meet(pair):
    plural, one = pair.split(":")
    assert singular(pl.Series([plural, one])).to_list() == [one, one]


def test_words_that_only_look_plural():
    assert singular(pl.Series(UNCHANGED.split())).to_list() == UNCHANGED.split()
