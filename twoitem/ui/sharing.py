"""Save, open and share the scenario: as a file, and as a link that the address bar keeps current."""

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.files import link
from twoitem.files.export import file_stem
from twoitem.files.scenario_file import read_scenario, scenario_json
from twoitem.model.presets import EXAMPLE_1
from twoitem.ui import charts, show, state


def open_link() -> None:
    """On a first visit, take the scenario from the link. A bad link stops the page until the user chooses to go on."""
    if "link-read" in st.session_state:
        return
    if link.PARAMETER in st.query_params:
        try:
            state.load(link.decode_link(st.query_params[link.PARAMETER]))
        except TwoItemError as error:
            show.title("This link cannot be opened")
            st.error(show.plain(str(error)))
            st.button("Start from Example 1 instead", on_click=lambda: st.session_state.update({"link-read": True}))
            st.stop()
    st.session_state["link-read"] = True


def update_address(page: str) -> None:
    scenario = state.workspace().scenario
    with st.container():
        try:
            token = "" if scenario == EXAMPLE_1 else link.encode_link(scenario)
        except TwoItemError:
            token = ""
            st.warning(
                "These inputs are too many for a link, so a reload will lose them. Save them as a file under Share."
            )
        charts.set_address(link.PARAMETER, token, page)


def menu() -> None:
    work = state.workspace()
    popover = st.popover("Share", icon=":material/share:", key="share", on_change="rerun", help="Link, save or open")
    if not popover.open:
        return
    with popover, st.container(width=380):
        scenario = work.scenario
        if not work.readable or work.plan_problems:
            st.info("Correct the inputs before you save or share them.")
        else:
            try:
                address = f"{st.context.url or ''}?{link.PARAMETER}={link.encode_link(scenario)}"
                st.caption("This link opens this page with all of these inputs.")
                st.code(address, None, wrap_lines=True)
            except TwoItemError as error:
                st.warning(show.plain(str(error)))
            show.download_buttons(
                {"Save the scenario (JSON)": (f"{file_stem(scenario.name)}.json", lambda: scenario_json(scenario))}
            )
        key = f"open-{work.form.order['id']}"
        if upload := st.file_uploader(
            "Open a scenario file", key=key, help="A JSON file saved here, or written by hand."
        ):
            try:
                opened, notes = read_scenario(upload.getvalue(), upload.name)
            except TwoItemError as error:
                for line in str(error).splitlines()[:5]:
                    st.error(show.plain(line))
            else:
                state.load(opened)
                st.session_state["opened"] = [f"Opened {upload.name}.", *notes]
                st.rerun()
        for message in st.session_state.pop("opened", []):
            st.success(show.plain(message))
