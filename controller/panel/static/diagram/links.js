// What joins the assets of a site. `flow` is positive from `from` to `to`; null stands for the main bus.
import { namesIn, ofType } from "../kinds.js";

const powerOf = (name) => (assets) => assets[name].power_kw ?? 0;
const drawOf = (name) => (assets) => Math.abs(assets[name].power_kw ?? 0);

function wires(site) {
  const busOrMain = (name) => (namesIn(site, "bus").includes(name) ? name : null);
  const ties = ofType(site, "tie");
  const loads = namesIn(site, "load");
  // Ties have no meters: a closed one carries whatever is drawn beyond it.
  const drawnBeyond = (bus, assets, seen = []) =>
    loads.some((name) => site.assets[name].bus === bus && drawOf(name)(assets) > 0) ||
    ties.some(
      ([name, tie]) =>
        tie.source === bus &&
        assets[name].state === "closed" &&
        !seen.includes(name) &&
        drawnBeyond(tie.feeds, assets, [...seen, name]),
    );
  return [
    ...namesIn(site, "source", "battery", "hydro", "lift").map((name) => ({ from: name, to: null, flow: powerOf(name) })),
    ...loads.map((name) => ({ from: busOrMain(site.assets[name].bus), to: name, flow: drawOf(name) })),
    ...ties.map(([name, tie]) => ({
      from: busOrMain(tie.source),
      to: tie.feeds,
      asset: name,
      open: (assets) => assets[name].state !== "closed",
      flow: (assets) => Number(assets[name].state === "closed" && drawnBeyond(tie.feeds, assets)),
    })),
  ];
}

function pipes(site) {
  const throughMachines = namesIn(site, "hydro").flatMap((name) => {
    const { penstock } = site.assets[name];
    const { upper, lower } = site.assets[penstock];
    const flow = powerOf(name);
    return [
      { from: upper, to: name, flow, shift: lower ? -18 : 0, asset: penstock },
      ...(lower ? [{ from: name, to: lower, flow, shift: 18 }] : []),
    ];
  });
  const lifted = namesIn(site, "lift").flatMap((name) => [
    { from: site.assets[name].river, to: name, flow: drawOf(name), shift: 18 },
    { from: name, to: site.assets[name].reservoir, flow: drawOf(name), shift: -18 },
  ]);
  const taken = ofType(site, "intake").map(([name, spec]) => ({
    from: spec.river,
    to: spec.reservoir,
    asset: name,
    flow: (assets) => Number(assets[name].flow_m3_s > 0),
  }));
  return [...throughMachines, ...lifted, ...taken].map((pipe) => ({ ...pipe, water: true }));
}

export const linksOf = (site) => [...pipes(site), ...wires(site)];
