"""Békéssy (1964), whose efficiency is the reciprocal of the uniforms that a variate takes."""

from betabench.analyse.replication.paper import Paper, Unit

PAPER = Paper(id="bekessy-1964", citation="Békéssy (1964)", place=3, units={"efficiency": Unit(reciprocal=True)})
