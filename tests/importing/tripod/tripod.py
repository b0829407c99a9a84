"""kip and inch"""
import math

import openseespy.opensees as os3

mm, kN = 1 / 25.4, 1 / 4.4482216152605
MPa = kN / 1000 / mm**2
origin = [0, 0]
os3.model("basic", "-ndm", 3, "-ndf", 6)
os3.node(1, *origin, 0)
os3.node(2, *origin, 2000 * mm)
os3.node(3, 1500 * mm, origin[1], 0)
os3.node(4, 0, math.sqrt(1800**2) * mm, 0)
os3.fix(1, 1, 1, 1, 1, 1, 1)
os3.fix(3, 1, 1, 1, 1, 1, 1)
os3.fix(4, 1, 1, 1, 0, 0, 0)
os3.uniaxialMaterial("Steel02", 1, 355 * MPa, 210e3 * MPa, 0.0, 18, 0.925, 0.15)
os3.section("Fiber", 1, "-GJ", 1e3)
os3.patch("circ", 1, 16, 2, *origin, 45 * mm, 50 * mm, 0, 360)
os3.section("Fiber", 2, "-GJ", 1e3)
os3.patch("circ", 1, 16, 2, *origin, 0, 20 * mm, 0, 360)
os3.section("Fiber", 3, "-GJ", 1e3)
os3.patch("rect", 1, 8, 2, 0, 0, 50 * mm, 5 * mm)
os3.patch("rect", 1, 2, 8, 0, 5 * mm, 5 * mm, 50 * mm)
os3.beamIntegration("Lobatto", 1, 1, 5)
os3.beamIntegration("Lobatto", 2, 2, 5)
os3.geomTransf("PDelta", 1, 0, 1, 0)
os3.geomTransf("PDelta", 2, 1, 0, 0)
os3.element("dispBeamColumn", 1, 1, 2, 1, 1)
os3.element("TrussSection", 3, 3, 2, 3)
os3.element("dispBeamColumn", 4, 4, 2, 2, 2)
os3.timeSeries("Linear", 1, "-factor", 2)
os3.pattern("Plain", 1, 1)
os3.load(2, 10 * kN, 2.5 * kN, 0, 0, 0, 0)
os3.eleLoad("-ele", 1, "-type", "-beamUniform", 0.15 * kN / (1000 * mm), 0)
for _ in range(10):
    os3.analyze(1)
