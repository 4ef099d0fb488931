/** Changes, drops or repeats one part of a JSON value. */
export function damage(value, random) {
  const copy = structuredClone(value);
  const places = [];
  const visit = (holder) => {
    for (const key of Object.keys(holder)) {
      places.push([holder, key]);
      if (typeof holder[key] === 'object') visit(holder[key]);
    }
  };
  visit(copy);
  const [holder, key] = random.pick(places);
  const old = holder[key];
  if (Array.isArray(holder) && random.below(3) === 0)
    holder.splice(Number(key), 1, ...(random.below(2) ? [] : [old, old]));
  else if (typeof old === 'number')
    holder[key] = random.pick([0, old ^ 1, old + 1, old ^ 2, random.below(20), 2 ** 30]);
  else if (typeof old === 'boolean') holder[key] = !old;
  else if (key === 'sight') holder[key] = random.pick(['own', 'private', 'blind', 'shared']);
  else if (typeof old === 'string') holder[key] = old.replace(/[01]/, (digit) => 1 - digit);
  else holder[key] = Array.isArray(old) ? [] : null;
  return copy;
}
