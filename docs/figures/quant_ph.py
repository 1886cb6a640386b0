"""Draws quant-ph.png from a saved study of arXiv's quant-ph: python quant_ph.py STUDY_FOLDER."""

import sys
from pathlib import Path

from matplotlib import pyplot

import errw

study = errw.load(sys.argv[1])
figure, axes = pyplot.subplots(1, 3, figsize=(12, 3.3), layout="constrained")
errw.plot.rising(study.novelty, count=5, ax=axes[0]).set_title("What has risen", loc="left")
errw.plot.novelty(study.novelty, ax=axes[1]).set_title("How much is new", loc="left")
errw.plot.forecast(study.forecast, ax=axes[2]).set_title("What comes next", loc="left")
axes[2].set(xlabel="uses of concepts", ylabel="distinct concepts")
figure.savefig(Path(__file__).with_name("quant-ph.png"), dpi=130)
