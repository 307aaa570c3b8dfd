"""Strut-and-tie design of concrete members in true 3D.

Units are mm, kN, MPa and degrees, and tension is positive.
"""

from compas_stm.exports import on_first_use

__version__ = "0.1.0"
__all_plugins__ = ["compas_stm.scene"]

__all__, __getattr__ = on_first_use(
    __name__,
    {
        "errors": "Cancelled InputError StmError TrussError",
        "model": "BarChoice BoxRegion CodeSettings Combination GenerateSettings Load Materials MeshRegion PlaneRegion "
        "Problem ProvidedSteel Rates Region ReinforcementSettings Support TieGroup Truss ZoneSettings",
        "continuum": "analyse",
        "topology": "optimise_topology",
        "statics": "solve_forces",
        "generation": "balance_truss extract_truss generate_trusses optimise_shape stabilise",
        "quality": "compare rate",
        "zones": "NodalZone Strut",
        "sizing": "build_zones size_model",
        "checks": "check_model check_strut check_zone",
        "nonlinear": "VerifySettings",
        "beams": "Beam BeamProblem cheapest_beam",
        "results": "Design Study",
        "studies": "study study_zone",
        "pipeline": "assess design generate reinforce review verify",
        "files": "example_path load_densities load_design load_problem load_study save_3dm save_beam save_comparison "
        "save_design save_dxf save_ifc save_outputs save_picture save_report save_schedule save_stages save_study",
    },
)
