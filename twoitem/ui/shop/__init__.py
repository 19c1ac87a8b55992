"""The shop's two pages, Order and Plan. The files here are shared by both."""
