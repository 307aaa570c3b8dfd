"""Reading problems and writing designs."""

from compas_stm.exports import on_first_use

__all__, __getattr__ = on_first_use(
    __name__,
    {
        "beam_outputs": "save_beam",
        "study_outputs": "load_study save_study",
        "densities": "load_densities",
        "stage_pictures": "save_comparison save_stages",
        "examples": "example_path",
        "outputs": "save_outputs",
        "drawings.dxf": "save_dxf",
        "ifc": "save_ifc",
        "pages.report": "save_report",
        "schedule": "save_schedule",
        "picture": "save_picture",
        "problem_file": "load_problem",
        "rhino.write": "save_3dm",
        "saved": "load_design save_design",
    },
)
