"""How much area the hexagon gains over the plane rule, for every direction of a strut."""

import compas_stm as stm

study = stm.study_zone({"azimuth": range(91), "slope": range(91)}, {"x": 300, "y": 300, "z": 200, "force": 1800})
best = max(study.rows, key=lambda row: row["gain"])
print(f"The greatest gain is {best['gain']:.3f}, at an azimuth of {best['azimuth']} and a slope of {best['slope']}.")
print(*stm.save_study(study, "results"), sep="\n")
