// npm install jstat
// betabench verify --command "node jstat.mjs"
import { setFlagsFromString } from "node:v8";
import jStat from "jstat";

const [a, b, size, seed] = process.argv.slice(2).map(Number);
setFlagsFromString(`--random-seed=${seed || 1}`); // seeds Math.random; 0 would leave it unseeded
console.log(Array.from({ length: size }, () => jStat.beta.sample(a, b)).join("\n"));
