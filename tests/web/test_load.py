from concurrent.futures import ThreadPoolExecutor

from tests.web.serving import COUNTIES, TEXAS, US

CLIENTS, REQUESTS, ROUNDS = 20, 15, 5
NEIGHBOURS = "SELECT ?state { ?state a us:State ; geo:sfTouches us:Texas }"


def test_twenty_clients_get_right_answers_in_level_memory(us):
    def client(number):
        for turn in range(REQUESTS // 3):
            assert sorted(us.query(COUNTIES).values) == sorted(TEXAS)
            assert sorted(us.query(NEIGHBOURS).values) == [
                f"{US}{state}" for state in ("Arkansas", "Louisiana", "NewMexico", "Oklahoma")
            ]
            # Its own text would show an answer that went to the wrong client.
            own = f"{number}-{turn}"
            assert us.query(f'SELECT ?x {{ BIND("{own}" AS ?x) }}').values == [own]

    sizes = []
    with ThreadPoolExecutor(CLIENTS) as clients:
        for first in range(0, ROUNDS * CLIENTS, CLIENTS):
            list(clients.map(client, range(first, first + CLIENTS)))
            processes = [us.process, *us.process.children()]
            assert len(processes) == 1 + 4
            sizes.append(sum(each.memory_info().rss for each in processes))
    print("resident MB after each round:", [round(size / 1e6, 1) for size in sizes])
    # Over these rounds, uncollected garbage would take 5 MB, and kept answers 7 MB.
    assert sizes[-1] - sizes[1] < 3_500_000
