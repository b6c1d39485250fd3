// Jiles-Atherton hysteresis (Chowdhury, DAFx-19, eq. 18), with one Runge-Kutta step along the field
// from each sample to the next. It has no guards: keep a step of the field well under `coercivity`.
declare description "A prototype of the hysteresis node";
declare tapegraph_input "field";
declare tapegraph_output "magnetisation";

ms = 1000 * hslider("saturation [unit:kA/m] [tooltip:The magnetisation with every domain aligned]", 350, 100, 1000, 1);
k = 1000 * hslider("coercivity [unit:kA/m] [tooltip:The width of the loop]", 27, 10, 100, 0.1);
a = 1000 * hslider("shape [unit:kA/m] [tooltip:The field at which the anhysteretic curve bends]", 22, 10, 100, 0.1);
c = hslider("reversibility [tooltip:The share that does not lag]", 0.17, 0, 0.9, 0.01);
alpha = hslider("coupling [tooltip:How much domains feel each other]", 0.0016, 0, 0.004, 0.0001);

// The Langevin function and its slope, by their series near zero.
coth(q) = 1 + 2 / (exp(2 * q) - 1);
langevin(q) = select2(abs(q) < 0.01, coth(q) - 1 / q, q / 3);
langevin_slope(q) = select2(abs(q) < 0.01, 1 / (q * q) - coth(q) * coth(q) + 1, 1 / 3);

// dM/dH, while the field moves in the direction `sign`.
slope = \(h, m, sign).((irreversible + reversible) / (1 - alpha * reversible) with {
  q = (h + alpha * m) / a;
  lag = max(0, sign * (ms * langevin(q) - m));
  irreversible = (1 - c) * lag / ((1 - c) * k - alpha * lag);
  reversible = c * ms / a * langevin_slope(q);
});

step(m, h) = m + (k1 + 2 * k2 + 2 * k3 + k4) / 6 with {
  travel = h - h';
  rise(share, extra) = (h' + share * travel, m + share * extra, 2 * (travel > 0) - 1) : slope * travel;
  k1 = rise(0, 0);
  k2 = rise(0.5, k1);
  k3 = rise(0.5, k2);
  k4 = rise(1, k3);
};

process = step ~ _;
