"""The HTTP service. `pesquisa.app.create_app` makes it."""
