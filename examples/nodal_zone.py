"""A nodal zone and a strut on their own, with no problem around them."""

import compas_stm as stm

concrete = stm.Materials(fck=30)

zone = stm.NodalZone([300, 300, 200])
print(f"hexagon {zone.section_area([600, 600, 900]):,.0f} mm2")
print(stm.check_zone(zone, [600, 600, 900], force=1200, materials=concrete, ties=2).governing)

strut = stm.Strut(zone, stm.NodalZone([400, 400, 250], centre=[600, 600, 900]))
print(f"{strut.shape}, {strut.eccentricity:.1f} mm off its axis")
print(stm.check_strut(strut, force=1200, materials=concrete, ties=(2, 0)).governing)
