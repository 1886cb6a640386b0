"""The singular of English nouns, by rule and a table of exceptions. It does not depend on the corpus."""

import polars as pl

# Words that look plural and are not, or that have no singular in this sense.
_UNCHANGED = """
    series timeseries facies caries rabies scabies diabetes herpes measles feces faeces
    ascites menses news means bias alias atlas canvas pancreas gas biogas whereas chaos cosmos ethos
    pathos asbestos biceps forceps sapiens sars mars odds
    bayes stokes gibbs higgs jeans waals cummings jaynes reynolds rogers williams jones
    davies hastings adams lyons edwards hopkins sachs peierls bures friedrichs connes
    descartes socrates archimedes hercules hermes pleiades hyades pisces aries andes alps
    athens texas kansas arkansas wales netherlands philippines angeles nicmos vimos cmos mems iras
    james thomas phillips griffiths collins peres wootters kramers mills potts tonks fuchs brans burgers
    huygens lanczos erdos stieltjes mises vries pockels sextans serpens hipparcos brussels bahamas
    gaas inas ingaas algaas topos trans outskirts always perhaps overseas
    antilles pyrenees cyclades hebrides dardanelles balkans azores indies honduras chiapas asturias marquesas
    flanders naples thebes euphrates ganges massachusetts mimbres dryas aires
    charles evans hughes nicholas jacques achilles procrustes ramses
    abies aedes anopheles ixodes porites vulpes meles troglodytes elegans albicans mutans infestans pipiens
    repens virens nitens
    ards rtms tdcs fnirs gwas nhanes pfas gnss libs irms icpms xanes exafs sers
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
    ephemerides:ephemeris hooves:hoof thieves:thief loaves:loaf scarves:scarf wharves:wharf elves:elf
    afterlives:afterlife housewives:housewife bookshelves:bookshelf oxen:ox lice:louse
    handaxes:handaxe pickaxes:pickaxe necropolises:necropolis metropolises:metropolis irises:iris
    tsunamis:tsunami wadis:wadi emojis:emoji wikis:wiki safaris:safari milieus:milieu tumuli:tumulus
    bogies:bogie chilies:chili cliches:cliche smoothies:smoothie focusses:focus synopses:synopsis
    movies:movie cookies:cookie calories:calorie prairies:prairie zombies:zombie selfies:selfie
    ties:tie lies:lie pies:pie dies:die
    niches:niche caches:cache avalanches:avalanche headaches:headache tranches:tranche
    shoes:shoe toes:toe floes:floe canoes:canoe horseshoes:horseshoe foes:foe
    uses:use abuses:abuse misuses:misuse fuses:fuse excuses:excuse
"""

# Most words in -ics are fields of study, and most in -os are names: Ursus arctos, Knossos. These are plurals.
_PLURALS = """
    metrics characteristics heuristics harmonics caustics logics rubrics critics relics fabrics tactics
    academics comics lyrics cosmetics diagnostics therapeutics exotics eccentrics mnemonics polemics republics
    alcoholics diabetics asthmatics paramedics anesthetics anaesthetics anxiolytics thrombolytics antiemetics
    embryos zeros logos silos macros euros pianos memos demos typos torsos tempos ghettos manifestos
    pueblos arroyos volcanos mosquitos tornados avocados mangos cargos echos dynamos gyros servos albedos
    placebos hippos flamingos dingos bonobos burros duos egos repos tacos ngos qsos ysos
    archipelagos presidios eskimos clerics
"""
# These are plurals as the ends of longer words too: probiotics, nanoplastics, subhalos.
_PLURAL_ENDS = """
    biotics plastics ceramics psychotics leptics analgesics diuretics narcotics hypnotics
    topics clinics demics electrics geodesics mosaics lithics specifics organics phenolics aromatics biologics
    photos halos inos ratios scenarios folios studios radios trios audios patios barrios videos
    rodeos stereos oos
"""

# Where the word before shows that the usual singular is wrong: the end of a concept, and its correction.
_CORRECTIONS = (
    ("(united-state|united-nation|arab-emirate|human-right|least-square|first-principle|hiv-aid)$", "${1}s"),
    ("(internet-of-thing|bone-and-bone)$", "${1}s"),
    ("(stone|flint|^hand|battle|bronze|copper|socketed)-axis$", "${1}-axe"),
    ("(knowledge|data|rule|evidence|military|schiff)-basis$", "${1}-base"),
)
#: Two words whose plural and singular are different concepts, so that it cannot be corrected afterwards.
NEVER_FOLDED = ("middle", "ages")

# Longer words in capitals are seldom acronyms.
_ACRONYM_IN_S = r"(?:^|[^\p{L}])\p{L}{1,5}S$"
_PLURAL_OF_ACRONYM = r"[A-Z]{2}s$"

# The first ending that fits decides.
_ENDINGS = (
    (rf"({'|'.join(end[:-1] for end in _PLURAL_ENDS.split())})s$", "${1}"),
    (r"(ss|us|is|ics|os|species|lens)$", "${1}"),
    # Latin names: Populus tremuloides, Quercus pubescens, Streptococcus pyogenes.
    (r"(oides|myces|monas|escens|fa?ciens|ficans|formans|vorans|durans|[^aeou]ys|[a-z]{3}ceps)$", "${1}"),
    (r"((?:py|cyt|aer)ogenes|(?:ruf|nigr|flav|brev|long|lat|pall)ipes)$", "${1}"),
    (r"(ly|the|osto|fibro|sclero|myco|cyto|dermato)ses$", "${1}sis"),
    (r"(s|wo|fisher|horse|police|noble|chair|fresh|sea)men$", "${1}man"),
    (r"(ss|x|ch|sh|zz|tz|o|[^aeo]us)es$", "${1}"),
    (r"ies$", "y"),
    (r"(nov|nebul|formul|antenn|larv|alg|coron|vertebr|lamin|lacun|pup|hyph|auror)ae$", "${1}a"),
    (r"^([a-z]{2,}[a-z0-9])s$", "${1}"),
)

_EXCEPTIONS = {
    **{word: word for word in _UNCHANGED.split()},
    **{word: word[:-1] for word in _PLURALS.split()},
    **{plural: one for plural, _, one in (pair.partition(":") for pair in _IRREGULAR.split())},
}
_OTHER_PLURAL = f"(?:ae|men|{'|'.join(word for word in _EXCEPTIONS if not word.endswith('s'))})$"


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


def singular_as_written(words: pl.Series, written: pl.Series) -> pl.Series:
    """`singular`, where the capitals with which each word was `written` tell ARDS from AGNs."""
    folded = singular(words)
    kept = written.str.contains(_ACRONYM_IN_S).arg_true()
    cut = written.str.contains(_PLURAL_OF_ACRONYM).arg_true()
    folded = folded.clone().scatter(kept, words.gather(kept))
    return folded.scatter(cut, words.gather(cut).str.strip_suffix("s"))


def is_in_capitals(texts: pl.Series) -> pl.Series:
    """Whether each text is words in capitals, as old titles are. Its capitals then mark no acronyms."""
    rows = (~texts.str.contains("[a-z]")).arg_true()
    none = pl.repeat(False, len(texts), eager=True)
    return none.scatter(rows, texts.gather(rows).str.contains("[A-Z]{7}|[A-Z]{4} [A-Z]{4}"))


def corrected(concepts: pl.Series) -> pl.Series:
    """Mend the folded concepts that need another ending, such as "United States" and "stone axes"."""
    rows = concepts.str.contains(f"(?:{'|'.join(end[:-1] for end, _ in _CORRECTIONS)})$").arg_true()
    chosen = concepts.gather(rows)
    for end, new in _CORRECTIONS:
        chosen = chosen.str.replace(end, new)
    return concepts.clone().scatter(rows, chosen)
