"""``twoitem app`` starts the dashboard."""

import click


@click.command("app")
@click.option("--port", type=click.IntRange(1, 65535), help="Port to listen on.  [default: 8501, or the next free]")
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on. There is no login.")
def app_command(port: int | None, host: str) -> None:
    """Start the dashboard."""
    from twoitem.ui.launch import launch  # Solving files must not wait for Streamlit to load.

    # Unwritable output fails here, and not inside the server, where it would pass for a port that is taken.
    click.echo("Starting the dashboard.")
    try:
        launch(host, port)
    except OSError as error:
        raise click.ClickException(f"Cannot listen on {host} ({error.strerror}). Check --host and --port.") from None
