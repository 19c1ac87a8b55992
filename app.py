"""Start the dashboard with ``streamlit run app.py``."""

from twoitem.ui import shell

shell.run()
