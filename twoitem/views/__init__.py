"""Results in; charts, tables and printable documents out. Nothing here imports Streamlit."""
