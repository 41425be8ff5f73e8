/** The problem in our own words, as the LaTeX of a Kattis package, which adds the samples by itself. */
export const STATEMENT = String.raw`\problemname{Highway 2}

A road has $m$ toll gates in a row, and a day has $n$ hours. Each gate has its own toll for each hour, which may be
zero or negative. A driver passes all the gates in order within one day, and pays each the toll of the hour in which
she passes it. She may pass many gates in one hour, and may wait between any two.

For $1 \le i \le j \le n$, let $f(i, j)$ be the cost of the cheapest trip that passes the first gate in hour $i$ and the
last gate in hour $j$.

The road is to be rebuilt with $k \ge 2$ gates and new integer tolls, and no $f(i, j)$ may change. Find the smallest
such $k$.

\section*{Input}

The first line has the integers $n$, $m$ and $q$, where $2 \le n, m \le 30\,000$, $n \cdot m \le 300\,000$, and $q$ is
$0$ or $1$. Then comes a line for each hour, with the tolls of the $m$ gates in order: integers from $-10^6$ to $10^6$.

\section*{Output}

Print $k$ on a line. If $q = 1$, also print a line for each hour, with the new tolls of the $k$ gates in order:
integers from $-10^{12}$ to $10^{12}$. Any tolls that keep every $f(i, j)$ are accepted.

\section*{Scoring}

The tests with $q = 0$ are worth $50$ points together, and so are those with $q = 1$. A group gives its points only if
all of its tests are passed.
`;
