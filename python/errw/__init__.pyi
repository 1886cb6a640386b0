# The one list of public names. Type checkers read it, and so does `__init__.py`.
from . import models as models, plot as plot
from ._base.errors import (
    CalibrationError as CalibrationError,
    DataWarning as DataWarning,
    FormatError as FormatError,
)
from ._core import __version__ as __version__
from ._corpus.combinations.result import Combinations as Combinations
from ._corpus.combinations.run import combinations as combinations
from ._corpus.concepts import Concepts as Concepts
from ._corpus.contributors.pioneers import pioneers as pioneers
from ._corpus.contributors.result import Contributors as Contributors
from ._corpus.contributors.run import contributors as contributors
from ._corpus.corpus import Corpus as Corpus, CorpusReport as CorpusReport
from ._corpus.novelty import Novelty as Novelty, novelty as novelty
from ._corpus.terms.result import Terms as Terms
from ._corpus.topics.result import Topics as Topics
from ._corpus.topics.run import topics as topics
from ._corpus.trends.result import Trends as Trends
from ._corpus.trends.run import trends as trends
from ._estimation.calibration import Calibration as Calibration, calibrate as calibrate
from ._estimation.compare.result import Comparison as Comparison
from ._estimation.compare.run import compare as compare
from ._estimation.explain.result import Explanation as Explanation
from ._estimation.explain.run import explain as explain
from ._estimation.forecast.result import Forecast as Forecast
from ._estimation.forecast.run import forecast as forecast
from ._estimation.infer.result import Inference as Inference
from ._estimation.infer.run import infer as infer, log_likelihood as log_likelihood
from ._graph.digraph import DiGraph as DiGraph
from ._graph.generators import (
    barabasi_albert as barabasi_albert,
    complete as complete,
    erdos_renyi as erdos_renyi,
    lattice as lattice,
    ring as ring,
    small_world as small_world,
    watts_strogatz as watts_strogatz,
)
from ._graph.graph import Graph as Graph, GraphSummary as GraphSummary
from ._io.corpora.read import read_corpus as read_corpus
from ._io.graphs.read import read_graph as read_graph
from ._io.paths.read import read_paths as read_paths
from ._io.sequences.read import read_events as read_events, read_sequence as read_sequence
from ._models.model import Ensemble as Ensemble
from ._models.reinforced_walk import Walk as Walk, simulate as simulate, walk as walk, walks as walks
from ._models.urn_with_triggering import simulate_urn as simulate_urn, urn as urn
from ._models.walk_with_triggering import (
    TriggeredWalk as TriggeredWalk,
    simulate_triggered_walk as simulate_triggered_walk,
    triggered_walk as triggered_walk,
)
from ._sequences.sequences import Sequences as Sequences
from ._statistics.entropy import entropy as entropy
from ._statistics.heaps import heaps as heaps
from ._statistics.heaps_fit import HeapsFit as HeapsFit, fit_heaps as fit_heaps
from ._statistics.interevent_times import interevent_times as interevent_times
from ._statistics.null_models import shuffle as shuffle
from ._statistics.pooled import Correlations as Correlations, correlations as correlations
from ._statistics.subsequence_counts import subsequence_counts as subsequence_counts
from ._statistics.zipf import zipf as zipf
from ._workflows.analysis.result import Analysis as Analysis
from ._workflows.analysis.run import analyze as analyze
from ._workflows.fields.compare import FieldComparison as FieldComparison, compare_fields as compare_fields
from ._workflows.fields.rarefy import rarefy as rarefy
from ._workflows.load import load as load
from ._workflows.study.result import Study as Study
from ._workflows.study.run import study as study
from ._workflows.sweep.run import sweep as sweep
