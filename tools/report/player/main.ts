import { offerTracks } from "./labelled";
import { offerTest } from "./sent";
import { Transport } from "./transport";

const players = [...document.querySelectorAll<HTMLElement>(".player")].map(
  (root) => new Transport(root),
);
if (document.querySelector(".save")) offerTest(players);
else players.forEach(offerTracks);
Object.assign(window, { players });
