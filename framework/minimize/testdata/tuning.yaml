# The problems on which the method's constants were chosen. None is among the 49
# built-in problems, on which it is measured. Sines stand in for random data.
- name: quadratic
  parameters: {n: 6}
  f: sum(k = 1..n, 10^(4*k/n)*sum(i = 1..n, sin(7*k*i + i^2)*(x[i] - 1))^2)
  start: 3*cos(i)
- name: chain
  parameters: {n: 6}
  f: (x1 - 2)^2 + sum(i = 1..n-1, 30*(x[i+1] - sin(2*x[i]))^2) + 0.1*sum(i = 1..n, x[i]^2)
  start: cos(3*i)
- name: residuals
  parameters: {n: 6}
  f: sum(k = 1..n+2, (sum(i = 1..n, sin(3*k*i + k^2)*x[i]) + x[mod(k, n) + 1]*x[mod(3*k, n) + 1] - cos(k))^2)
  start: 2*sin(5*i)
- name: units
  parameters: {n: 6}
  define:
    u(j): x[j]*10^(3*sin(2*j))
  f: sum(k = 1..n, (u(k) + 0.9*u(mod(k, n) + 1) + 0.2*u(k)^2 - k/n)^2)
  start: 2*10^(-3*sin(2*i))
- name: network
  parameters: {n: 6}
  f: sum(k = 1..30, (sum(j = 1..n/2, x[j]*tanh(x[n/2+j]*k/10 - j/2)) - sin(k/6))^2)
  start: 0.5*cos(2*i)
- name: logistic
  parameters: {n: 6}
  f: sum(k = 1..3*n, log(1 + exp(sign(sin(k^2))*sum(i = 1..n, (1 + 0.3*sin(k*i^2 + k))*x[i]))))
  start: 0.1
- name: rank-one
  parameters: {n: 6}
  f: sum(i = 1..n/2, j = 1..n/2, (x[i]*x[n/2+j] - cos(i)*j - 0.1*sin(i*j))^2)
  start: 0.01*sin(i)
- name: rational
  parameters: {n: 6}
  f: sum(k = 1..25, (sum(j = 1..n/2, x[j]*(k/12)^(j-1))/(1 + sum(j = 1..n/2, x[n/2+j]*(k/12)^j)^2) - exp(-k/8)*cos(k/4))^2)
  start: 0.5
- name: ring
  parameters: {n: 6}
  f: 50*(sum(i = 1..n, x[i]^2) - 4)^2 + sum(i = 1..n, cos(i)*x[i])*20
  start: 2*cos(i + 0.3)/sqrt(n/2)
- name: wells
  parameters: {n: 6}
  f: sum(i = 1..n, (x[i]^2 - 1)^2) + 5*sum(i = 1..n-1, (x[i] - x[i+1])^2) + 0.3*x1
  start: 0.3*sin(4*i)
- name: smooth-max
  parameters: {n: 6}
  f: log(sum(k = 1..2*n, cosh(3*sum(i = 1..n, sin(k*i + k^2)*x[i]) - cos(k))))
  start: sin(i^2)
- name: peaks
  parameters: {n: 6}
  f: sum(k = 1..30, (sum(j = 1..n/2, x[j]/(1 + (k - x[n/2+j])^2/9)) - 100*sin(k/10)^2)^2)
  start: if(i <= n/2, 20, 25*(i - n/2)/n + 3)
