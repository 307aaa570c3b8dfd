"""The standalone viewer, on compas_viewer."""
