import { expect, test } from "vitest";
import { toCsv } from "./download";

test("numbers are exact, and text is quoted as RFC 4180 says", () => {
  expect(toCsv(["a", "b", "c"], [['1,1 "x"', -0.1234567890123, null]])).toBe(
    'a,b,c\r\n"1,1 ""x""",-0.1234567890123,\r\n',
  );
});

test.each(["=1+1", "+1", "-1", "@A1", " =1"])("%s stays text", (text) => {
  expect(toCsv([text], [])).toBe(`'${text}\r\n`);
});
