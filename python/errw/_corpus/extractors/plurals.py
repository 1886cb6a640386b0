"""The singular of English nouns, by rule and a table of exceptions. It does not depend on the corpus."""

import polars as pl

# Words that look plural and are not, or that have no singular in this sense.
_UNCHANGED = """
    series timeseries facies caries rabies scabies diabetes herpes measles feces faeces
    ascites menses news means bias alias atlas canvas pancreas gas biogas whereas chaos cosmos ethos
    pathos asbestos biceps forceps sapiens aids sars mars odds
    bayes stokes gibbs higgs jeans waals cummings jaynes reynolds rogers williams jones
    davies hastings adams lyons edwards hopkins sachs peierls bures friedrichs connes
    descartes socrates archimedes hercules hermes pleiades hyades pisces aries andes alps
    athens texas kansas arkansas wales netherlands philippines angeles nicmos vimos cmos mems iras
    james thomas phillips griffiths collins peres wootters kramers mills potts tonks fuchs brans burgers
    huygens lanczos erdos stieltjes mises vries pockels sextans serpens hipparcos brussels bahamas
    gaas inas ingaas algaas topos trans outskirts always perhaps
"""

_IRREGULAR = """
    spectra:spectrum bispectra:bispectrum eigenspectra:eigenspectrum momenta:momentum quanta:quantum
    maxima:maximum minima:minimum extrema:extremum optima:optimum vacua:vacuum continua:continuum
    equilibria:equilibrium strata:stratum curricula:curriculum bacteria:bacterium consortia:consortium
    criteria:criterion phenomena:phenomenon automata:automaton polyhedra:polyhedron tetrahedra:tetrahedron
    taxa:taxon genera:genus corpora:corpus mitochondria:mitochondrion ganglia:ganglion phyla:phylum
    matrices:matrix submatrices:submatrix vertices:vertex vortices:vortex indices:index simplices:simplex
    appendices:appendix helices:helix cortices:cortex apices:apex
    nuclei:nucleus radii:radius foci:focus loci:locus tori:torus moduli:modulus stimuli:stimulus
    fungi:fungus annuli:annulus calculi:calculus emboli:embolus thrombi:thrombus bacilli:bacillus
    axes:axis crises:crisis bases:basis eigenbases:eigenbasis metastases:metastasis oases:oasis
    diagnoses:diagnosis prognoses:prognosis stenoses:stenosis psychoses:psychosis neuroses:neurosis
    thromboses:thrombosis symbioses:symbiosis zoonoses:zoonosis anastomoses:anastomosis emphases:emphasis
    gases:gas gasses:gas biases:bias aliases:alias atlases:atlas canvases:canvas lenses:lens
    microlenses:microlens buses:bus quizzes:quiz menus:menu gurus:guru plateaus:plateau bureaus:bureau
    cpus:cpu gpus:gpu icus:icu otus:otu taus:tau apis:api taxis:taxi kpis:kpi rois:roi
    children:child women:woman men:man mice:mouse feet:foot teeth:tooth geese:goose
    leaves:leaf lives:life halves:half shelves:shelf wolves:wolf calves:calf knives:knife wives:wife
    midwives:midwife selves:self dwarves:dwarf sheaves:sheaf
    ephemerides:ephemeris hooves:hoof
    movies:movie cookies:cookie calories:calorie prairies:prairie zombies:zombie selfies:selfie
    ties:tie lies:lie pies:pie dies:die
    niches:niche caches:cache avalanches:avalanche headaches:headache tranches:tranche
    shoes:shoe toes:toe floes:floe canoes:canoe horseshoes:horseshoe foes:foe
    uses:use abuses:abuse misuses:misuse fuses:fuse excuses:excuse
    metrics:metric topics:topic characteristics:characteristic heuristics:heuristic harmonics:harmonic
    geodesics:geodesic antibiotics:antibiotic clinics:clinic epidemics:epidemic pandemics:pandemic
    relics:relic fabrics:fabric plastics:plastic microplastics:microplastic dielectrics:dielectric
    caustics:caustic logics:logic mosaics:mosaic rubrics:rubric ceramics:ceramic critics:critic
"""

_NAMES = ("united-state", "united-nation", "arab-emirate", "human-right", "least-square", "first-principle")

# The first ending that fits decides.
_ENDINGS = (
    (r"(ss|us|is|ics|species|lens)$", "${1}"),
    (r"(ly|the)ses$", "${1}sis"),
    (r"(ss|x|ch|sh|zz|tz|o|[^aeo]us)es$", "${1}"),
    (r"ies$", "y"),
    (r"(nov|nebul|formul|antenn|larv|alg|coron|vertebr|lamin|lacun|pup|hyph|auror)ae$", "${1}a"),
    (r"^([a-z]{2,}[a-z0-9])s$", "${1}"),
)

_EXCEPTIONS = {word: word for word in _UNCHANGED.split()} | {
    plural: one for plural, _, one in (pair.partition(":") for pair in _IRREGULAR.split())
}
_OTHER_PLURAL = f"(?:ae|{'|'.join(word for word in _EXCEPTIONS if not word.endswith('s'))})$"


def singular(words: pl.Series) -> pl.Series:
    """The singular of each lower-case word. Of a hyphenated word, only the last part changes."""
    # Few words can be plurals, and the rest are spared the patterns.
    rows = (words.str.ends_with("s") | words.str.contains(_OTHER_PLURAL)).arg_true()
    if rows.is_empty():
        return words
    parts = words.gather(rows).str.extract_groups(r"(?s)^(?<start>.*-|)(?<last>[^-]*)$").struct.unnest()
    last = pl.col("last")
    by_rule = (pl.when(last.str.contains(end)).then(last.str.replace(end, new)) for end, new in _ENDINGS)
    folded = pl.coalesce(last.replace_strict(_EXCEPTIONS, default=None), *by_rule, last)
    return words.clone().scatter(rows, parts.select(pl.col("start") + folded).to_series())


def restore_names(concepts: pl.Series) -> pl.Series:
    """Give its plural back to a concept that ends in a name such as "United States"."""
    rows = concepts.str.contains(f"(?:{'|'.join(_NAMES)})$").arg_true()
    return concepts.clone().scatter(rows, concepts.gather(rows) + "s")
