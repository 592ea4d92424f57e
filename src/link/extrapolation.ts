import type { PortParts } from './backlogs/backlog.js';
import { FluidBuffer } from './fluid-buffer.js';
import { PortTotals } from './port-totals.js';

/**
 * A port's totals `span` seconds after its last event, with its background taken as smooth fluid in one queue. A time
 * series is made of these, since carrying the port itself on would let the spacing of samples change the run.
 */
export function extrapolate(
  { totals, transmitter, admission, inflows, readings }: PortParts,
  span: number,
): PortTotals {
  const { rate, fluidRoom, up, link } = transmitter;
  let arriving = 0;
  let admitted = 0;
  for (let i = 0; i < inflows.length; i++) {
    const { probability, marks } = readings[i];
    arriving += inflows[i].rate;
    if (up) admitted += inflows[i].rate - probability * admission.droppable(inflows[i], marks === 1);
  }
  const buffer = new FluidBuffer();
  buffer.level = totals.queue;
  buffer.advance(span, admitted, rate, Math.max(fluidRoom, totals.queue));
  const later = Object.assign(new PortTotals(), totals);
  later.arrived += arriving * span;
  later.lost += (arriving - admitted) * span + buffer.lost;
  later.sent += buffer.served;
  later.lostOnWire += (link.loss ?? 0) * (admitted * span - buffer.lost);
  later.queueArea += buffer.area;
  later.queue = buffer.level;
  return later;
}
