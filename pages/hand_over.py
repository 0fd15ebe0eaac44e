"""Save the work, and hand the findings over."""

import streamlit as st

from ui.findings import listing
from ui.hand_over import handing_over
from ui.patterns import searching
from ui.shared import steps

with steps.page(steps.HAND_OVER) as work:
    st.header("Save and hand over", anchor=False)
    steps.need_table(work)
    with st.container():
        story = listing.current_story(work, other_side=False)
        searching.suggest_limits(work)
        search = searching.current_search(work)

    report, saving = st.columns(2, border=True)
    with report:
        handing_over.offer_report(work, story, search)
    with saving:
        handing_over.offer_saving(work)

    reproduction, sql = st.tabs(["Reproduce it", "SQL"])
    with reproduction:
        handing_over.show_reproduction(work, search)
    with sql:
        handing_over.show_sql(work, story, search)
