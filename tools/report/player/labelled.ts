// The player of a report: a button for each track, and a blind test of any two.
import { Abx, type Trial } from "./abx";
import { part, type Transport } from "./transport";

function score(trials: Trial[]): string {
  const right = trials.filter(({ x, answer }) => x === answer).length;
  let chance = 0; // of at least so many, by guessing
  for (let wrong = 0, term = 0.5 ** trials.length; wrong <= trials.length - right; wrong++) {
    chance += term;
    term *= (trials.length - wrong) / (wrong + 1);
  }
  return `${right} of ${trials.length} right; guessing does as well ${(100 * chance).toPrecision(3)} % of the time`;
}

export function offerTracks(transport: Transport): void {
  const { root } = transport;
  const hear = (button: HTMLElement) => transport.hear(Number(button.dataset.track), button);
  const buttons = [...root.querySelectorAll<HTMLElement>("[data-track]")];
  const variants = [...part(root, "variants").querySelectorAll("button")];
  const choice = (name: string) => part<HTMLSelectElement>(root, name);
  for (const button of buttons) button.onclick = () => hear(button);
  for (const name of ["pick-a", "pick-b"]) {
    for (const each of variants)
      choice(name).add(new Option(each.textContent ?? "", each.dataset.track));
  }
  choice("pick-b").selectedIndex = Math.min(1, variants.length - 1);

  const abx = new Abx(
    transport,
    (side) => Number(choice(`pick-${side}`).value),
    () => Number(choice("trials").value),
    score,
  );
  for (const name of ["pick-a", "pick-b", "trials"]) choice(name).onchange = () => abx.restart();
  part(root, "again").onclick = () => abx.restart();
  abx.restart();

  // The trials so far are kept while the test is put away.
  const show = (blind: boolean) => {
    part(root, "abx").hidden = !blind;
    part(root, "open").hidden = blind;
    part(root, "blind").setAttribute("aria-pressed", String(blind));
    abx.hear("a");
    if (!blind && variants[0]) hear(variants[0]);
  };
  part(root, "blind").onclick = () => show(part(root, "open").hidden === false);
  show(false);
}
