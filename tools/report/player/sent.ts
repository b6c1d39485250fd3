// A blind test that was sent to someone: a player for each pair, and a button that saves the answers.
import { Abx } from "./abx";
import { part, type Transport } from "./transport";

export function offerTest(transports: Transport[]): void {
  const tests = transports.map((transport) => {
    const count = Number(transport.root.dataset.trials);
    const abx = new Abx(
      transport,
      (side) => (side === "a" ? 0 : 1),
      () => count,
      () => "This pair is done.",
    );
    abx.restart();
    return { abx, liking: part<HTMLSelectElement>(transport.root, "liking") };
  });
  const save = part(document, "save");
  const sitting = Math.random().toString(36).slice(2, 10); // so that answers saved twice count once
  const answers = () =>
    JSON.stringify({
      tapegraph_answers: 1,
      test: save.dataset.test,
      sitting,
      comment: part<HTMLTextAreaElement>(document, "comment").value,
      pairs: tests.map(({ abx, liking }) => ({ trials: abx.trials, better: liking.value })),
    });

  let saved = answers();
  save.onclick = () => {
    saved = answers();
    const link = document.createElement("a");
    link.download = `answers-${sitting}.json`;
    link.href = URL.createObjectURL(new Blob([saved], { type: "application/json" }));
    link.click();
  };
  addEventListener("beforeunload", (event) => answers() !== saved && event.preventDefault());
}
