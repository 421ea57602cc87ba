read base <lib/base.txt
echo "{\"delay\": $((base * $1 + $2 % 7)).5, \"dropped\": $(($2 % 3))}"
