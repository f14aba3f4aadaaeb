"""The floor for a slider step: a slider and the main page's chart, with nothing else."""

import numpy as np
import streamlit as st

from weibull_core.io.in_memory import record_of_array
from weibull_core.record import ReadOptions
from weibull_core.render.interactive import plotly_figure
from weibull_core.study.analysis import Analysis
from weibull_core.study.making import make_study
from weibull_core.study.settings import Settings
from weibull_core.views.results import overlay

st.set_page_config(layout="wide")
if "study" not in st.session_state:
    speeds = (8 * np.random.default_rng(0).weibull(2, 10_000)).round(2)
    st.session_state["study"] = make_study(record_of_array(speeds, ReadOptions()), Settings())
shear = st.slider("Shear", 0.0, 0.6, 0.143, 0.001)
analysis = Analysis(st.session_state["study"], Settings(height=10, hub_height=80, shear=shear))
st.plotly_chart(plotly_figure(overlay(analysis)), key="chart")
