const months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** The ways of writing a day that can mean only one: 2006-09-21, 20060921, Thu, 21 Sep 2006 and Sep 21, 2006. */
const days = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
  /^(?:[a-z]+,? )?(?<day>\d\d?)[ -](?<month>[a-z]{3})[a-z]*[ -](?<year>\d{4})/,
  /^(?:[a-z]+,? )?(?<month>[a-z]{3})[a-z]* (?<day>\d\d?),? (?<year>\d{4})/,
];

const timeOfDay =
  /^(?:(?:t|,? )(\d\d?):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?(?: ?([ap])m)?)? ?(?:z|gmt|utc?)?(?:([+-])(\d\d):?(\d\d)?)?$/;

/** A time as RFC 3339 in UTC, or `undefined` if it is unreadable or ambiguous. With no zone it is in UTC. */
export function readDate(written: string): string | undefined {
  const text = written.trim().replace(/\s+/g, " ").toLowerCase();
  const date = days.map((pattern) => pattern.exec(text)).find((match) => match !== null);
  const time = date && timeOfDay.exec(text.slice(date[0].length));
  if (!date?.groups || !time) return undefined;

  const { year, month, day } = date.groups;
  const [, hour = "0", minute = "0", second = "0", fraction, half, sign, zoneHours = "0", zoneMinutes = "0"] =
    time;
  const monthIndex = /\d/.test(month) ? Number(month) - 1 : months.indexOf(month);
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const moment = new Date(0);
  moment.setUTCFullYear(Number(year), monthIndex, Number(day));
  if (moment.getUTCMonth() !== monthIndex || hours > 23 || Number(minute) > 59 || Number(second) > 60)
    return undefined;
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  moment.setUTCHours(hours, Number(minute) - offset, Number(second));
  return moment.toISOString().replace(".000", fraction ? `.${fraction}` : "");
}
