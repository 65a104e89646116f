// The usual ways to write a value. What matches one of these needs no closer look to be known as well formed.

const version = String.raw`\d{1,9}(?:\.\d{1,9}(?:\.\d{1,9}(?:\.[\w-]+)?)?)?`;

export const plainVersion = /* @__PURE__ */ new RegExp(`^${version}$`);
export const plainRange = /* @__PURE__ */ new RegExp(`^(?:${version}|[[(]${version},${version}[\\])])$`);
export const plainFlag = /^(?:true|false)$/;
