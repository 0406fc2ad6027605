// npm install d3-random
// betabench verify --command "node d3.mjs"
import { setFlagsFromString } from "node:v8";
import { randomBeta } from "d3-random";

const [a, b, size, seed] = process.argv.slice(2).map(Number);
setFlagsFromString(`--random-seed=${seed || 1}`); // seeds Math.random; 0 would leave it unseeded
console.log(Array.from({ length: size }, randomBeta(a, b)).join("\n"));
