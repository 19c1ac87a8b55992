"""Save, open and share: the scenario as a file, and the whole view as a link that the address bar keeps current."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.files import link
from twoitem.files.export import file_stem
from twoitem.files.scenario_file import read_scenario, scenario_json
from twoitem.model.presets import EXAMPLE_1, as_exported
from twoitem.model.scenario import Scenario
from twoitem.ui import private_inputs, settings, state
from twoitem.ui.components import charts, downloads, scripts, show, uploads, widgets


def open_link() -> bool:
    """On a session's first run, take all from the link. A bad one stops the page until the user chooses to go on.

    Returns whether this is that first run.
    """
    if "link-read" in st.session_state:
        return False
    try:
        if private_inputs.PARAMETER in st.query_params:
            _recall(st.query_params[private_inputs.PARAMETER])
        if link.SCENARIO in st.query_params:
            state.load(link.decode_link(st.query_params[link.SCENARIO]))
        if link.VIEW in st.query_params:
            state.workspace().view |= state.in_link(link.decode_view(st.query_params[link.VIEW]))
    except TwoItemError as error:
        state.load(EXAMPLE_1)
        show.title("This link cannot be opened")
        st.error(show.plain(str(error)))
        st.button("Start from Example 1 instead", on_click=lambda: st.session_state.update({"link-read": True}))
        st.stop()
    st.session_state["link-read"] = True
    # The link's inputs are this user's first.
    state.workspace().earlier.clear()
    return True


def _recall(name: str) -> None:
    """Take private inputs from the browser. Until it has sent them, the page only asks for them."""
    storage = private_inputs.storage()
    storage.name = name
    if storage.recalled is None:
        _set_address({}, "", recall=True)
        st.stop()
    private_inputs.restore(storage.recalled)


def _parameters(scenario: Scenario, view: dict[str, Any]) -> dict[str, str]:
    """Return the link's two query parameters. Either is empty if it would be too long for a link."""
    parameters = {link.SCENARIO: "", link.VIEW: ""}
    with suppress(TwoItemError):
        parameters[link.SCENARIO] = state.remember("link", scenario, lambda: link.encode_link(scenario))
    room = link.MAX_LINK_LENGTH - len(parameters[link.SCENARIO])
    parameters[link.VIEW] = link.encode_view(state.in_link(view), room)
    return parameters


def _set_address(parameters: dict[str, str], page: str, recall: bool = False) -> None:
    """Keep query parameters in the address bar. ``st.query_params`` would add a history entry for each change."""

    def take_reply() -> None:
        private_inputs.take_reply(st.session_state["address"]["reply"])

    private = private_inputs.request(recall)
    data = {"parameters": parameters, "page": page, "narrow": charts.is_narrow(), "private": private}
    scripts.component("address_bar")(
        key="address", data=data, on_narrow_change=lambda: None, on_reply_change=take_reply
    )


def update_address(page: str) -> None:
    work, storage = state.workspace(), private_inputs.storage()
    if work.has_private:
        _set_address({link.SCENARIO: "", link.VIEW: "", private_inputs.PARAMETER: storage.name}, page)
        if storage.storage_failed:
            st.warning("This browser cannot keep these inputs, so a reload will lose them. Save them under Share.")
        return
    parameters = _parameters(work.scenario, work.view) | {private_inputs.PARAMETER: ""}
    _set_address(parameters | ({link.SCENARIO: ""} if work.scenario == EXAMPLE_1 else {}), page)
    if not parameters[link.SCENARIO]:
        st.warning("These inputs are too many for a link, so a reload will lose them. Save them as a file under Share.")


def menu() -> None:
    work = state.workspace()
    popover = widgets.menu("Share", "share", "menu-Share", help="Link, save or open")
    if not popover.open:
        work.files.pop("scenario", None)
        return
    with popover, st.container(width=380):
        offers = st.container()
        _open_file()
        with offers:
            if not work.readable or work.left_out:
                st.info("Correct the inputs before you save or share them.")
            else:
                offer_link("shared-link")
                saved = as_exported(work.scenario)
                file = downloads.File(f"{file_stem(saved.name)}.json", scenario_json, (saved,))
                downloads.button("Save the scenario (JSON)", file)


def offer_link(key: str) -> None:
    work = state.workspace()
    # A page that does not show the inputs must not pass private ones on.
    unseen = work.has_private and not work.page.has_inputs
    view = state.without_scenario(work.view) | {settings.PINNED.name: None} if unseen else work.view
    parameters = _parameters(EXAMPLE_1 if unseen else work.scenario, view)
    if parameters[link.SCENARIO]:
        own = " Anyone who has it can read your own figures." if work.has_private and not unseen else ""
        st.caption(f"This link opens this page as you see it, with all of these inputs.{own}")
        query = urlencode({name: value for name, value in parameters.items() if value})
        downloads.copy_box("link", f"{st.context.url or ''}?{query}", key=key)
    else:
        st.warning("These inputs are too many for a link. Share them as a file instead.")


def _open_file() -> None:
    file = uploads.file_in_use("scenario", "Open a scenario file", "A JSON file saved here, or written by hand.")
    if not file:
        return
    name, data = file
    try:
        opened, _ = read_scenario(data, name, uploads.encoding("scenario", data))
    except TwoItemError as error:
        for line in str(error).splitlines()[:5]:
            st.error(show.plain(line))
        return
    # Once for each upload, or the file would replace what Undo brings back.
    if opened != state.get("scenario-file-opened"):
        state.put("scenario-file-opened", opened)
        state.load(opened)
        st.rerun()
    st.success(show.plain(f"Opened {name}."))
