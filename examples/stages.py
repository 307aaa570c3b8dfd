"""A wall designed stage by stage. `stm.design(problem)` does the same in one call."""

import compas_stm as stm

problem = stm.Problem(
    name="Wall with a door",
    region=stm.PlaneRegion(
        [[0, 0], [5000, 0], [5000, 3200], [0, 3200]], 300, [[[900, 400], [1800, 400], [1800, 1600], [900, 1600]]]
    ),
    materials=stm.Materials.from_classes("C30/37", "B500B", cover=35),
    supports=[stm.Support("A", [250, 0], [400, 0], fixed="xy"), stm.Support("B", [4750, 0], [400, 0], fixed="y")],
    loads=[stm.Load("P", [3000, 3200], [500, 0], force=[0, -1100])],
)

densities = stm.optimise_topology(problem)
truss = stm.extract_truss(problem, densities)
forces = stm.optimise_shape(problem, truss)
model = stm.size_model(problem, forces)
checks = stm.check_model(problem, model)

design = stm.Design(problem, model.forces, model, checks)
print(design)
for steel in checks.steel:
    print(f"{steel.subject} {steel.purpose}: {steel.area:.0f} mm2")
stm.save_outputs(design, "results", "wall")
